// Each reader's fixtures, and how they are changed.
import { readdirSync, readFileSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import type { Random } from "../bench/workloads/random.js";
import { openInput } from "../src/formats/input.js";
import { zipChunks } from "../src/formats/wrappers/write-zip.js";
import { listZip } from "../src/formats/wrappers/zip.js";
import { packagePath } from "../src/host/node/package.js";
import { withWorkspace } from "../src/host/node/workspace.js";
import { changeBytes, changeText, pick, repeatedly } from "./mutate.js";
import { mutateDamn } from "./mutate-damn.js";

export const READERS = ["mtx", "boeing", "npz", "damn"] as const;
export type Reader = (typeof READERS)[number];

function filesIn(folder: string, pattern = /./): string[] {
  const names = readdirSync(packagePath(folder)).filter((name) => pattern.test(name));
  return names.sort().map((name) => packagePath(folder, name));
}

async function* copies(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) yield Buffer.from(chunk);
}

/** Changes a member and zips it anew, or the zip's checksums would stop nearly every change. */
function mutateMember(path: string, random: Random): Promise<Buffer> {
  return withWorkspace({}, async (workspace) => {
    const input = await openInput(path, workspace);
    const members = await listZip(input, workspace);
    const victim = pick(random, members);
    const contents: Record<string, Buffer[]> = {};
    for (const member of members) {
      const bytes: Buffer = await buffer(copies(member.chunks()));
      const change = pick(random, [changeBytes, changeText]);
      contents[member.name] = [member === victim ? repeatedly(random, bytes, (each) => change(each, random)) : bytes];
    }
    await input.close();
    return buffer(copies(zipChunks(contents, 1)));
  });
}

/** A function that makes one input for the reader. */
export function mutatorFor(reader: Reader): (random: Random) => Promise<Buffer> {
  const mutate = (paths: string[], change: typeof changeBytes, random: Random): Buffer =>
    repeatedly(random, readFileSync(pick(random, paths)) as Buffer, (bytes) => change(bytes, random));
  if (reader === "damn") {
    const paths = filesIn("spec/conformance/valid", /\.damn$/);
    return async (random) => mutateDamn(readFileSync(pick(random, paths)), random);
  }
  if (reader === "npz") {
    const paths = filesIn("fixtures/npz");
    return async (random) =>
      random.below(4) === 0 ? mutate(paths, changeBytes, random) : mutateMember(pick(random, paths), random);
  }
  if (reader === "boeing") {
    const paths = filesIn("fixtures/boeing");
    return async (random) => mutate(paths, changeText, random);
  }
  // Only a long file reaches the vector scanner.
  const [short, long, wrapped] = ["fixtures/inputs", "fixtures", "fixtures/wrapped"].map((at) => filesIn(at, /\.mtx/));
  return async (random) =>
    random.below(10) === 0
      ? mutate(wrapped, changeBytes, random)
      : mutate(random.below(4) === 0 ? long : short, changeText, random);
}
