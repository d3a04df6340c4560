// The passes of the sort over one batch. Both are stable.
import { nativeFunctions } from "../native/addon.js";
import { discard } from "../support/bytes.js";
import { type Batch, pickEntries } from "./batch.js";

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
  /** A radix sort by row and then column, so hubs and empty rows cost nothing extra. */
  sortBatch(source: Batch, target: Batch, threads?: number): void;
  /** Copies `source` to `target` bucket by bucket, and sets where each bucket `ends`. */
  groupByBucket(source: Batch, target: Batch, bins: Bins, ends: Int32Array, threads: number): void;
}

const portable: Passes = {
  sortBatch(source, target) {
    const count = source.rows.length;
    if (count === 0) return;
    const orders = { current: new Int32Array(count), spare: new Int32Array(count) };
    for (let k = 0; k < count; k++) orders.current[k] = k;
    // Most files list their entries column by column.
    if (!rises(source.cols)) sortByKey(source.cols, orders);
    sortByKey(source.rows, orders);
    pickEntries(source, orders.current, target);
    discard(orders.current, orders.spare);
  },

  groupByBucket(source, target, { start, shift, bucketOfBin }, ends) {
    const { rows } = source;
    const next = new Int32Array(ends.length + 1);
    for (let k = 0; k < rows.length; k++) next[bucketOfBin[(rows[k] - start) >> shift] + 1]++;
    for (let bucket = 1; bucket < next.length; bucket++) next[bucket] += next[bucket - 1];
    const picks = new Int32Array(rows.length);
    for (let k = 0; k < rows.length; k++) picks[next[bucketOfBin[(rows[k] - start) >> shift]]++] = k;
    pickEntries(source, picks, target);
    ends.set(next.subarray(0, ends.length));
    discard(picks);
  },
};

export const { sortBatch, groupByBucket } = nativeFunctions<Passes>() ?? portable;
