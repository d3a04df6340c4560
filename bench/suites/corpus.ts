// Real matrices, most of which fit the cache: the product with its call overhead, and the bandwidth that RCM reaches.
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { openContainer } from "../../src/host/node/open-file.js";
import { convert } from "../../src/index.js";
import { PAPER_SCHEDULE } from "../../src/operations/timing.js";
import type { Bench, Findings } from "../bench.js";
import { race } from "../contestant.js";
import { matrixName, scipyFacts } from "../corpus.js";
import { fastestPeer, Problem } from "../problem.js";
import { count, duration, geometricMean, least, most, times } from "../report/figures.js";
import { describeParts, folded, table } from "../report/markdown.js";
import { atLeast, atMost } from "../report/targets.js";

// Even this is thousands of calls on most of these matrices.
const SCHEDULE = { ...PAPER_SCHEDULE, seconds: 0.005 };

async function multiply(path: string, bench: Bench) {
  const problem = await Problem.load(path, bench);
  const entrants = {
    call: problem.plainCall(),
    intoY: problem.ours("original", availableParallelism()),
    stored: problem.ours("stored", 1),
    daCsr: problem.ours("stored", 1, await problem.converted({ layout: "da-csr" })),
    ...problem.peers("original", 1),
  };
  const result = { path, header: problem.matrix.header, ...(await race(entrants, SCHEDULE, problem.expected)) };
  problem.close();
  return result;
}

async function rcmBandwidth(path: string, { scratch }: Bench): Promise<number> {
  const file = join(scratch, "rcm.damn");
  await convert(path, file, { reorder: "rcm", layout: "da-csr" });
  const container = openContainer(file);
  container.close();
  return container.header.bandwidth;
}

export async function corpus(bench: Bench): Promise<Findings> {
  const races = [];
  for (const path of bench.corpus) races.push(await multiply(path, bench));
  const square = races.filter(({ header: { shape, bandwidth } }) => shape[0] === shape[1] && bandwidth > 0);
  const paths = square.map(({ path }) => path);
  const theirs = bench.peers.has("SciPy") ? await scipyFacts("rcm_bandwidth", paths) : paths.map(() => NaN);
  const orders = [];
  for (const [at, race] of square.entries()) {
    orders.push({ ...race, ours: await rcmBandwidth(race.path, bench), theirs: theirs[at] });
  }
  const gains = races.map(({ SciPy, call }) => SciPy.seconds / call.seconds);
  const gainsIntoY = races.map(({ SciPy, intoY }) => SciPy.seconds / intoY.seconds);
  const gainsStored = races.map(({ SciPy, stored }) => SciPy.seconds / stored.seconds);
  const describe = (all: number[]): string =>
    `${times(geometricMean(all))} the speed of SciPy in the mean, and is slower on ${all.filter((gain) => gain < 1).length}`;
  const overFastest = races.map((race) => fastestPeer(race) / race.stored.seconds);
  const narrowing = orders.map(({ ours, theirs }) => ours / theirs);
  return {
    targets: [
      atLeast(1, times, "`A.spmv(x)` against SciPy's `A @ x`, worst", least(gains)),
      atMost(0.88, times, "bandwidth after RCM against SciPy's, mean", geometricMean(narrowing)),
      atMost(1.1, times, "bandwidth after RCM against SciPy's, worst", most(narrowing)),
    ],
    blocks: [
      `On ${races.length} matrices \`A.spmv(x)\` has ${describe(gains)}. Into a given y it has ${describe(gainsIntoY)}. In stored order on one thread it has ${describe(gainsStored)}; that is ${times(geometricMean(overFastest))} the speed of the fastest peer, of which three are called from C++.`,
      folded(
        "The product on each matrix",
        table(
          races,
          [
            ["matrix", ({ path }) => matrixName(path)],
            ["stored as", ({ header }) => describeParts(header)],
            ["entries", ({ header }) => count(header.entries)],
            ["`A.spmv(x)`", ({ call }) => duration(call.seconds)],
            ["SciPy", ({ SciPy }) => duration(SciPy.seconds)],
            ["gain", ({ call, SciPy }) => times(SciPy.seconds / call.seconds)],
            ["stored order", ({ stored }) => duration(stored.seconds)],
            ["against `da-csr`", ({ daCsr, stored }) => times(daCsr.seconds / stored.seconds)],
            ["MKL", ({ MKL }) => duration(MKL.seconds)],
            ["librsb", ({ librsb }) => duration(librsb.seconds)],
            ["Eigen", ({ Eigen }) => duration(Eigen.seconds)],
          ],
          2,
        ),
      ),
      folded(
        "The bandwidth of each square matrix",
        table(orders, [
          ["matrix", ({ path }) => matrixName(path)],
          ["given", ({ header }) => count(header.originalBandwidth)],
          ["our RCM", ({ ours }) => count(ours)],
          ["SciPy's", ({ theirs }) => count(theirs)],
          ["ratio", ({ ours, theirs }) => times(ours / theirs)],
        ]),
      ),
    ],
  };
}
