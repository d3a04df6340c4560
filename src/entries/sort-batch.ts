// The passes of the sort over a few batches. Both are stable.

import { discard } from "../core/bytes.js";
import type { Field } from "../core/kinds.js";
import { nativeFunctions } from "../core/native.js";
import { type Batch, joinBatches, pickEntries, wordsPerValue } from "./batch.js";

const DIGIT_BITS = 16;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;

/** A permutation under construction, with room for its next state. */
interface Orders {
  current: Int32Array;
  spare: Int32Array;
}

function sortByDigit(keys: Int32Array, lowest: number, span: number, shift: number, orders: Orders): void {
  const { current, spare } = orders;
  const next = new Int32Array(Math.min(span >>> shift, DIGIT_MASK) + 2);
  for (let k = 0; k < keys.length; k++) next[(((keys[k] - lowest) >>> shift) & DIGIT_MASK) + 1]++;
  for (let digit = 1; digit < next.length; digit++) next[digit] += next[digit - 1];
  for (let k = 0; k < current.length; k++) {
    const entry = current[k];
    spare[next[((keys[entry] - lowest) >>> shift) & DIGIT_MASK]++] = entry;
  }
  orders.current = spare;
  orders.spare = current;
}

function sortByKey(keys: Int32Array, orders: Orders): void {
  let lowest = keys[0];
  let highest = keys[0];
  for (let k = 1; k < keys.length; k++) {
    if (keys[k] < lowest) lowest = keys[k];
    if (keys[k] > highest) highest = keys[k];
  }
  const span = highest - lowest;
  sortByDigit(keys, lowest, span, 0, orders);
  if (span > DIGIT_MASK) sortByDigit(keys, lowest, span, DIGIT_BITS, orders);
}

function rises(keys: Int32Array): boolean {
  for (let k = 1; k < keys.length; k++) if (keys[k] < keys[k - 1]) return false;
  return true;
}

/** Row r falls in bin (r − start) >> shift. */
export interface Bins {
  start: number;
  shift: number;
  bucketOfBin: Int32Array;
}

interface Passes {
  /** Sorts the pieces of each job into its target, by default on a thread each. Its time is linear, also with hubs. */
  sortBatches(jobs: { pieces: Batch[]; target: Batch }[], threads?: number): void;
  /** Copies the pieces to `target` bucket by bucket, and sets where each bucket `ends`. */
  groupByBucket(pieces: Batch[], target: Batch, bins: Bins, ends: Int32Array, threads: number): void;
}

/** Fills `target` with the entries of the pieces, in the order that `findOrder` gives for them. */
function rearrange(pieces: Batch[], target: Batch, findOrder: (source: Batch) => Int32Array): void {
  if (target.rows.length === 0) return;
  const source = joinBatches(pieces, FIELD_OF_WORDS[wordsPerValue(target)]);
  const order = findOrder(source);
  pickEntries(source, order, target);
  discard(order, source.rows);
}

const FIELD_OF_WORDS: Record<number, Field> = { 0: "pattern", 2: "real", 4: "complex" };

function sortedOrder({ rows, cols }: Batch): Int32Array {
  const orders = { current: new Int32Array(rows.length), spare: new Int32Array(rows.length) };
  for (let k = 0; k < rows.length; k++) orders.current[k] = k;
  // Most files list their entries column by column.
  if (!rises(cols)) sortByKey(cols, orders);
  sortByKey(rows, orders);
  discard(orders.spare);
  return orders.current;
}

function groupedOrder({ rows }: Batch, { start, shift, bucketOfBin }: Bins, ends: Int32Array): Int32Array {
  const next = new Int32Array(ends.length + 1);
  for (let k = 0; k < rows.length; k++) next[bucketOfBin[(rows[k] - start) >> shift] + 1]++;
  for (let bucket = 1; bucket < next.length; bucket++) next[bucket] += next[bucket - 1];
  const order = new Int32Array(rows.length);
  for (let k = 0; k < rows.length; k++) order[next[bucketOfBin[(rows[k] - start) >> shift]]++] = k;
  ends.set(next.subarray(0, ends.length));
  return order;
}

const portable: Passes = {
  sortBatches(jobs) {
    for (const { pieces, target } of jobs) rearrange(pieces, target, sortedOrder);
  },
  groupByBucket: (pieces, target, bins, ends) => rearrange(pieces, target, (all) => groupedOrder(all, bins, ends)),
};

export const { sortBatches, groupByBucket } = nativeFunctions<Passes>("sortBatches", "groupByBucket") ?? portable;
