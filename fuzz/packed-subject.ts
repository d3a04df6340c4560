// Runs in a process with the sanitized addon, and holds its filters and its decoder against their twins.
import assert from "node:assert";
import { Random } from "../bench/workloads/random.js";
import type { RandomAccess } from "../src/core/bytes.js";
import { SCALAR_TYPES, type ScalarType } from "../src/core/kinds.js";
import { LIMITS } from "../src/core/limits.js";
import { type Batch, VALUE_WORDS } from "../src/entries/batch.js";
import { loadZstd } from "../src/host/node/zstd.js";
import { Cursor } from "../src/read/packed/cursor.js";
import { readGroup } from "../src/read/packed/group.js";
import type { Extent } from "../src/read/packed/group-index.js";
import { readIndices } from "../src/read/packed/indices.js";
import { readIndicesNatively, readNatively } from "../src/read/packed/native-decoder.js";
import { Drafter } from "../src/write/packed/drafter.js";
import { draftPortably } from "../src/write/packed/filters/job.js";
import type { Draft } from "../src/write/packed/filters/numbers.js";
import { jobsFor } from "../src/write/packed/group-jobs.js";
import { indexJobs } from "../src/write/packed/pack.js";
import { changeBytes, pick, repeatedly } from "./mutate.js";
import {
  changeDraft,
  MendingCursor,
  randomEntries,
  randomFilters,
  SCALAR_NAMES,
  storeRandomly,
} from "./packed-groups.js";

const MUTANTS_PER_SEED = 24;

class Refusal extends Error {}
const refuse = (problem: string): Error => new Refusal(problem);

const zstd = await loadZstd();
const drafter = new Drafter(2, async () => {});
const counts = { read: 0, refused: 0 };

function unlessRefused<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

function sectionOf(bytes: Buffer): RandomAccess {
  return { byteLength: bytes.length, readInto: (target, at) => bytes.copy(target, 0, at) };
}

/** Gives both decoders a damaged section of a permutation. */
function checkIndices(indices: Int32Array, random: Random): void {
  const flag = random.below(2);
  const changed = changeDraft([flag, ...draftPortably(indexJobs(indices)[flag])], random);
  const cursor = new MendingCursor(changed, random, refuse);
  unlessRefused(() => readIndices({ cursor, zstd }, indices.length));
  const section = sectionOf(storeRandomly(pick(random, [changed, cursor.mended]), zstd, random, random.below(4) === 0));
  const expected = unlessRefused(() => {
    const input = { cursor: new Cursor(section, refuse), zstd };
    const read = readIndices(input, indices.length);
    input.cursor.expectEnd();
    return read;
  });
  assert.deepStrictEqual(readIndicesNatively(section, indices.length, zstd), expected);
}

/** Returns the entries that both decoders read, or undefined if both refuse. */
function readBothWays(bytes: Buffer, extent: Extent, scalarType: ScalarType, random: Random): Batch | undefined {
  const section = sectionOf(bytes);
  const expected = unlessRefused(() => {
    const cursor = new Cursor(section, refuse);
    const batch = readGroup({ cursor, zstd }, extent, scalarType);
    cursor.expectEnd();
    return batch;
  });
  const words = VALUE_WORDS[SCALAR_TYPES[scalarType].field];
  const settings = {
    scalarType,
    zstd: pick(random, [zstd, { decompress: zstd.decompress }]),
    threads: 1,
    // Arrays of their own, so that the sanitizer sees a write past any of them.
    place: (count: number) => ({
      rows: new Int32Array(count),
      cols: new Int32Array(count),
      values: new Uint32Array(count * words),
    }),
    readPortably(): never {
      throw refuse("the addon refuses");
    },
  };
  const actual = unlessRefused(
    () => [...readNatively(section, [{ ...extent, start: 0, end: bytes.length }], settings)][0],
  );
  assert.deepStrictEqual(actual, expected);
  return actual;
}

function changeExtent({ firstRow, rowCount, count }: Extent, random: Random): Extent {
  const near = (number: number, least: number): number => Math.max(least, number + random.below(3) - 1);
  const rows = near(rowCount, 1);
  return { firstRow: Math.min(near(firstRow, 0), LIMITS.dimension - rows), rowCount: rows, count: near(count, 1) };
}

function mutate(draft: Draft, extent: Extent, scalarType: ScalarType, random: Random): [Buffer, Extent] {
  const store = (stored: Draft, damagesFrames = false) => storeRandomly(stored, zstd, random, damagesFrames);
  const kind = random.below(8);
  if (kind === 0) return [store(draft), changeExtent(extent, random)];
  if (kind === 1) return [store(draft, true), extent];
  if (kind === 2) return [changeBytes(store(draft), random), extent];
  const changed = repeatedly(random, draft, (current) => changeDraft(current, random));
  if (kind === 3) return [store(changed), extent];
  const cursor = new MendingCursor(changed, random, refuse);
  unlessRefused(() => readGroup({ cursor, zstd }, extent, scalarType));
  return [store(cursor.mended), extent];
}

async function runSeed(seed: number): Promise<void> {
  const random = new Random(seed);
  const scalarType = pick(random, [...SCALAR_NAMES, "float64", "float64"] as const);
  const entries = randomEntries(random, scalarType);
  const { rows } = entries;
  const extent = { firstRow: rows[0], rowCount: rows[rows.length - 1] - rows[0] + 1, count: rows.length };
  const jobs = jobsFor(entries, scalarType, randomFilters(random)).reverse();
  const draft = (await drafter.draft(jobs)).flat();
  assert.deepStrictEqual(draft, jobs.flatMap(draftPortably));
  assert.deepStrictEqual(readBothWays(storeRandomly(draft, zstd, random, false), extent, scalarType, random), entries);
  checkIndices(entries.cols, random);
  for (let mutant = 0; mutant < MUTANTS_PER_SEED; mutant++) {
    const [bytes, changed] = mutate(draft, extent, scalarType, random);
    counts[readBothWays(bytes, changed, scalarType, random) ? "read" : "refused"]++;
  }
}

process.on("message", async (seeds: number[]) => {
  for (const seed of seeds) {
    await runSeed(seed).catch((cause) => {
      throw new Error(`seed ${seed}`, { cause });
    });
  }
  const { user, system } = process.cpuUsage();
  process.send?.(
    `${counts.read} mutants read, ${counts.refused} refused, in ${Math.round((user + system) / 1e6)} s of CPU time`,
  );
});
