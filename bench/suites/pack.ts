// The packed profile on real matrices, beside other ways to make them small.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { convert } from "../../src/index.js";
import { verify } from "../../src/operations/verify.js";
import type { Bench, Findings } from "../bench.js";
import { external, race } from "../contestant.js";
import { matrixName, matrixText, scipyFacts } from "../corpus.js";
import type { PeerName } from "../peers/peers.js";
import { JAVASCRIPT_PEER, scipy } from "../problem.js";
import { DAMN, fastestRuns } from "../process.js";
import { bytes, duration, geometricMean, least, most, sum, times } from "../report/figures.js";
import { type Column, folded, table } from "../report/markdown.js";
import { atLeast, atMost } from "../report/targets.js";
import { cachedFile } from "../workloads/workloads.js";

const LARGE_TEXT = 200e3;

interface Rival {
  peer: PeerName;
  size(path: string, text: Buffer): number | Promise<number>;
}

function compressor(peer: PeerName, level: string): Rival {
  return { peer, size: (_, input) => spawnSync(peer, [level, "-c"], { input, maxBuffer: Infinity }).stdout.length };
}

function python(peer: PeerName, fact: string): Rival {
  return { peer, size: async (path) => (await scipyFacts(fact, [path]))[0] };
}

const RIVALS = {
  "gzip -6": compressor("gzip", "-6"),
  "xz -6": compressor("xz", "-6"),
  "zstd -19": compressor("zstd", "-19"),
  npz: python("SciPy", "npz_bytes"),
  Binsparse: python("Binsparse", "binsparse_bytes"),
};
type RivalName = keyof typeof RIVALS;
const RIVAL_NAMES = Object.keys(RIVALS) as RivalName[];

type Sizes = { path: string; text: number; packed: number } & Record<RivalName, number>;

/** The rivals are slow, so a size is kept under the hash of the text and of the rival's name and version. */
async function rivalSize(name: RivalName, path: string, text: Buffer, { peers, cache }: Bench): Promise<number> {
  const { peer, size } = RIVALS[name];
  if (!peers.has(peer)) return NaN;
  const key = createHash("sha256")
    .update(`${name} ${peers.version(peer)}`)
    .update(text)
    .digest("hex");
  const kept = await cachedFile(join(cache, "sizes", key), async function* () {
    yield Buffer.from(`${await size(path, text)}`);
  });
  return Number(readFileSync(kept, "utf8"));
}

async function measureSizes(path: string, bench: Bench): Promise<Sizes> {
  const file = join(bench.scratch, "packed.damn");
  await convert(path, file, { compress: true });
  await verify(file, { against: path });
  const text = matrixText(path);
  const rivals = [];
  for (const name of RIVAL_NAMES) rivals.push([name, await rivalSize(name, path, text, bench)]);
  return { path, text: text.length, packed: statSync(file).size, ...Object.fromEntries(rivals) };
}

async function measureTimes(path: string, bench: Bench) {
  const [plain, gzipped, packed] = [".mtx", ".mtx.gz", ".damn"].map((type) => join(bench.scratch, `largest${type}`));
  const text = matrixText(path);
  writeFileSync(plain, text);
  writeFileSync(gzipped, gzipSync(text));
  const xz = bench.peers.has("xz") ? ["xz", "-6", "--keep", "--force", plain] : undefined;
  const [packing, xzPacking] = await fastestRuns([[...DAMN, "convert", "--compress", plain, packed], xz], 1);
  const unpacking = () => external(JAVASCRIPT_PEER, ["unpack", packed], bench);
  const entrants = { unpacking, mmread: scipy(bench, "read", gzipped) };
  return { packing, xzPacking, ...(await race(entrants, { epochs: 7, seconds: 0 })) };
}

export async function pack(bench: Bench): Promise<Findings> {
  const all: Sizes[] = [];
  for (const path of bench.corpus) all.push(await measureSizes(path, bench));
  all.sort((a, b) => b.text - a.text);
  const { packing, xzPacking, unpacking, mmread } = await measureTimes(all[0].path, bench);
  const large = all.filter(({ text }) => text > LARGE_TEXT);
  const excess = all.filter(({ text }) => text <= LARGE_TEXT).map((sizes) => sizes.packed - sizes["gzip -6"]);
  const total = (name: RivalName | "text" | "packed"): number => sum(large.map((sizes) => sizes[name]));
  const ratios = (name: RivalName | "text"): number[] => large.map((sizes) => sizes[name] / sizes.packed);
  return {
    targets: [
      atLeast(2.5, times, "smaller than `xz -6`, texts over 200 kB, mean", geometricMean(ratios("xz -6"))),
      atLeast(2.1, times, "smaller than `xz -6`, texts over 200 kB, in total", total("xz -6") / total("packed")),
      atLeast(1, times, "smaller than `xz -6`, texts over 200 kB, worst", least(ratios("xz -6"))),
      atMost(1000, bytes, "size beyond gzip, smaller texts, worst", most(excess)),
      atLeast(1, times, "packing speed against `xz -6`, largest matrix", xzPacking.seconds / packing.seconds),
      atLeast(2, times, "packed file to CSR against `mmread` of the .mtx.gz", mmread.seconds / unpacking.seconds),
    ],
    blocks: [
      `The ${large.length} matrices with over 200 kB of text pack into ${bytes(total("packed"))}.`,
      table(["text", ...RIVAL_NAMES] as const, [
        ["form", (name) => name],
        ["total", (name) => bytes(total(name))],
        ["we are smaller, in total", (name) => times(total(name) / total("packed"))],
        ["in the mean", (name) => times(geometricMean(ratios(name)))],
        ["at worst", (name) => times(least(ratios(name)))],
      ]),
      `The largest, ${matrixName(all[0].path)}, packs in ${duration(packing.seconds)}, where \`xz -6\` takes ${duration(xzPacking.seconds)} (whole processes). In a running process that only reads, it is back as CSR in ${duration(unpacking.seconds)}, where \`mmread\` and \`tocsr\` take ${duration(mmread.seconds)} from the .mtx.gz.`,
      folded(
        "The sizes of each matrix",
        table(all, [
          ["matrix", ({ path }) => matrixName(path)],
          ...(["text", "packed", ...RIVAL_NAMES] as const).map(
            (name): Column<Sizes> => [name, (sizes) => bytes(sizes[name])],
          ),
        ]),
      ),
    ],
  };
}
