// An out-of-core sort: entries are dealt into buckets of consecutive rows, each small enough to sort in the cache.
import type { Workspace } from "../support/workspace.js";
import { BATCH_ENTRIES, type Batch, BatchBuffer, copyBatch, sliceBatch } from "./batch.js";
import { EntryList, GATHERED_ENTRIES } from "./entry-list.js";
import { type Bins, groupByBucket, sortBatch } from "./sort-batch.js";

const BIN_BITS = 14;
const MOST_BUCKETS = 512;

/** The entries of rows `start` to `stop` − 1. */
interface Bucket {
  entries: EntryList;
  total: number;
  start: number;
  stop: number;
}

interface Dealing extends Bins {
  buckets: Bucket[];
}

function countBins(rows: Int32Array, start: number, shift: number, counts: Float64Array): void {
  for (let k = 0; k < rows.length; k++) counts[(rows[k] - start) >> shift]++;
}

async function planBuckets({ entries, start, stop }: Bucket, workspace: Workspace): Promise<Dealing> {
  const shift = Math.max(0, 32 - Math.clz32(stop - start - 1) - BIN_BITS);
  const counts = new Float64Array(((stop - start - 1) >> shift) + 1);
  for (const { rows } of entries.patterns()) {
    countBins(rows, start, shift, counts);
    await workspace.step("sorting", 0);
  }
  const size = Math.max(BATCH_ENTRIES, entries.count / MOST_BUCKETS);
  const buckets: Bucket[] = [];
  const bucketOfBin = Int32Array.from(counts, (count, bin) => {
    const binStart = start + bin * 2 ** shift;
    if (buckets.length === 0 || buckets[buckets.length - 1].total + count > size) {
      buckets.push({ entries: new EntryList(entries.field, workspace), total: 0, start: binStart, stop });
    }
    const bucket = buckets[buckets.length - 1];
    bucket.total += count;
    bucket.stop = Math.min(stop, binStart + 2 ** shift);
    return buckets.length - 1;
  });
  return { start, shift, bucketOfBin, buckets };
}

/** Drains a list in batches of `size` entries or more, but for the last. */
function* drainInRounds(entries: EntryList, size: number): Generator<Batch> {
  const buffer = new BatchBuffer(entries.field);
  const most = Math.min(size, entries.count);
  let round = buffer.take(0);
  let filled = 0;
  for (const batch of entries.drain()) {
    if (filled === 0 && batch.rows.length >= most) {
      yield batch;
      continue;
    }
    if (filled === 0) round = buffer.take(most);
    for (let done = 0; done < batch.rows.length; ) {
      const stop = Math.min(batch.rows.length, done + size - filled);
      copyBatch(sliceBatch(batch, done, stop), round, filled);
      filled += stop - done;
      done = stop;
      if (filled < size) continue;
      yield round;
      filled = 0;
    }
  }
  if (filled > 0) yield sliceBatch(round, 0, filled);
  buffer.release();
}

async function deal(whole: Bucket, workspace: Workspace): Promise<Bucket[]> {
  const dealing = await planBuckets(whole, workspace);
  const buffer = new BatchBuffer(whole.entries.field);
  const ends = new Int32Array(dealing.buckets.length);
  let done = 0;
  // The more buckets there are, the likelier they are on disk, where a tiny piece costs as much as a larger one.
  for (const round of drainInRounds(whole.entries, 2 * ends.length ** 2)) {
    const grouped = buffer.take(round.rows.length);
    groupByBucket(round, grouped, dealing, ends, workspace.threads);
    for (const [index, { entries, total }] of dealing.buckets.entries()) {
      entries.gather(sliceBatch(grouped, index === 0 ? 0 : ends[index - 1], ends[index]), total);
    }
    done += round.rows.length;
    await workspace.step("sorting", done, 2 * whole.total);
  }
  buffer.release();
  return dealing.buckets;
}

/** Buckets in row order that are each small, or a single row. */
async function* smallBuckets(bucket: Bucket, workspace: Workspace): AsyncGenerator<Bucket> {
  if (bucket.total <= GATHERED_ENTRIES || bucket.stop - bucket.start === 1) yield bucket;
  else for (const part of await deal(bucket, workspace)) yield* smallBuckets(part, workspace);
}

/**
 * Empties `entries`, and yields them by row and then column, equal positions in their former order.
 * No row is split. A batch may be changed, and is valid until the next one is asked for.
 */
export async function* sortedBatches(
  entries: EntryList,
  rowCount: number,
  workspace: Workspace,
): AsyncGenerator<Batch> {
  const total = entries.count;
  const buffer = new BatchBuffer(entries.field);
  let done = 0;
  for await (const bucket of smallBuckets({ entries, total, start: 0, stop: rowCount }, workspace)) {
    for (const batch of drainInRounds(bucket.entries, bucket.total)) {
      const sorted = buffer.take(bucket.total);
      sortBatch(batch, sorted, workspace.threads);
      yield sorted;
    }
    done += bucket.total;
    await workspace.step("sorting", total + done, 2 * total);
  }
  buffer.release();
}

/** `sortedBatches` as a new list. */
export async function sortEntries(entries: EntryList, rowCount: number, workspace: Workspace): Promise<EntryList> {
  const sorted = new EntryList(entries.field, workspace);
  for await (const batch of sortedBatches(entries, rowCount, workspace)) sorted.append(batch);
  return sorted;
}
