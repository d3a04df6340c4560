// An out-of-core sort: entries are dealt into buckets of consecutive rows, each small enough to sort in the cache.

import { BATCH_ENTRIES, type Batch, BatchBuffer, sliceBatch } from "../entries/batch.js";
import { type Bins, groupByBucket, sortBatches } from "../entries/sort-batch.js";
import { wholeStrips } from "../entries/strips.js";
import type { Workspace } from "../host/node/workspace.js";
import { BlockCopies } from "./block-copies.js";
import { EntryList } from "./entry-list.js";
import { isSorted } from "./is-sorted.js";

const BIN_BITS = 14;
const MOST_BUCKETS = 512;
const LARGEST_BUCKET = 4 * BATCH_ENTRIES;
// Buckets need only be about equal. A prime step misses no regular pattern.
const SAMPLE_STEP = 251;
// The threads share a round of entries between two pauses. It takes memory outside the budget, and so grows with that.
const BUDGET_PER_ROUND_ENTRY = 1024;
const ROUND_ENTRIES_PER_THREAD = 4 * BATCH_ENTRIES;

function roundEntries({ threads, maxMemory }: Workspace): number {
  return Math.min(threads * ROUND_ENTRIES_PER_THREAD, maxMemory / BUDGET_PER_ROUND_ENTRY);
}

/** The entries of rows `start` to `stop` − 1. */
interface Bucket {
  entries: EntryList;
  start: number;
  stop: number;
}

async function estimateBins({ entries, start, stop }: Bucket, shift: number, workspace: Workspace) {
  const counts = new Float64Array(((stop - start - 1) >> shift) + 1);
  let k = 0;
  for (const { rows } of entries.patterns()) {
    for (; k < rows.length; k += SAMPLE_STEP) counts[(rows[k] - start) >> shift] += SAMPLE_STEP;
    k -= rows.length;
    await workspace.step("sorting", 0);
  }
  return counts;
}

async function planBuckets(whole: Bucket, workspace: Workspace): Promise<Bins & { buckets: Bucket[] }> {
  const { entries, start, stop } = whole;
  const shift = Math.max(0, 32 - Math.clz32(stop - start - 1) - BIN_BITS);
  const size = Math.max(BATCH_ENTRIES, entries.count / MOST_BUCKETS);
  const buckets: Bucket[] = [];
  let filled = Infinity;
  const bucketOfBin = Int32Array.from(await estimateBins(whole, shift, workspace), (count, bin) => {
    const binStart = start + bin * 2 ** shift;
    if (filled + count > size) {
      buckets.push({ entries: new EntryList(entries.field, workspace, size), start: binStart, stop });
      filled = 0;
    }
    filled += count;
    buckets[buckets.length - 1].stop = Math.min(stop, binStart + 2 ** shift);
    return buckets.length - 1;
  });
  return { start, shift, bucketOfBin, buckets };
}

async function deal(whole: Bucket, workspace: Workspace): Promise<Bucket[]> {
  const { buckets, ...bins } = await planBuckets(whole, workspace);
  const { entries } = whole;
  const total = entries.count;
  const buffer = new BatchBuffer(entries.field);
  const ends = new Int32Array(buckets.length);
  while (entries.count > 0) {
    // The more buckets there are, the likelier they are on disk, where a tiny piece costs as much as a larger one.
    const round = entries.take(Math.max(2 * BATCH_ENTRIES, 2 * buckets.length ** 2, roundEntries(workspace)));
    const grouped = buffer.take(round.count);
    groupByBucket(round.batches, grouped, bins, ends, workspace.threads);
    round.release();
    const copies = new BlockCopies(grouped);
    for (const [index, bucket] of buckets.entries())
      bucket.entries.appendLater(copies, ends[index - 1] ?? 0, ends[index]);
    copies.finish(workspace.threads);
    await workspace.step("sorting", total - entries.count, 2 * total);
  }
  buffer.release();
  return buckets;
}

/** Lists in row order that are each small, or a single row. */
async function* smallLists(bucket: Bucket, workspace: Workspace): AsyncGenerator<EntryList> {
  if (bucket.entries.count === 0) return;
  if (bucket.entries.count <= LARGEST_BUCKET || bucket.stop - bucket.start === 1) yield bucket.entries;
  else for (const part of await deal(bucket, workspace)) yield* smallLists(part, workspace);
}

async function* inRounds(lists: AsyncGenerator<EntryList>, workspace: Workspace): AsyncGenerator<EntryList[]> {
  let round: EntryList[] = [];
  for await (const list of lists) {
    round.push(list);
    if (countIn(round) < roundEntries(workspace)) continue;
    yield round;
    round = [];
  }
  if (round.length > 0) yield round;
}

const countIn = (lists: EntryList[]): number => lists.reduce((sum, { count }) => sum + count, 0);

async function* inWholeRows(entries: EntryList, workspace: Workspace): AsyncGenerator<Batch> {
  const total = entries.count;
  for (const batch of wholeStrips(entries.drain(), entries.field, 1)) {
    yield batch;
    await workspace.step("sorting", total - entries.count, total);
  }
}

/**
 * Empties `entries`, and yields them by row and then column, equal positions in their former order.
 * No row is split, but where else the batches end depends on the threads and the memory. A batch
 * may be changed, and is valid until the next one is asked for.
 */
export async function* sortedBatches(
  entries: EntryList,
  rowCount: number,
  workspace: Workspace,
): AsyncGenerator<Batch> {
  if (await isSorted(entries.patterns(), { repeats: true }, workspace)) return yield* inWholeRows(entries, workspace);
  const total = entries.count;
  const buffer = new BatchBuffer(entries.field);
  let done = 0;
  for await (const lists of inRounds(smallLists({ entries, start: 0, stop: rowCount }, workspace), workspace)) {
    const sorted = buffer.take(countIn(lists));
    const taken = lists.map((list) => list.take());
    let at = 0;
    const jobs = taken.map(({ batches, count }) => {
      at += count;
      return { pieces: batches, target: sliceBatch(sorted, at - count, at) };
    });
    sortBatches(jobs, workspace.threads);
    for (const { release } of taken) release();
    yield sorted;
    done += at;
    await workspace.step("sorting", total + done, 2 * total);
  }
  buffer.release();
}

/** `sortedBatches` as a new list. */
export async function sortEntries(entries: EntryList, rowCount: number, workspace: Workspace): Promise<EntryList> {
  const sorted = new EntryList(entries.field, workspace, entries.count);
  for await (const batch of sortedBatches(entries, rowCount, workspace)) sorted.append(batch);
  return sorted;
}
