import type { Shape, Symmetry } from "../core/kinds.js";
import { nativeOr } from "../core/native.js";
import type { Batch } from "./batch.js";
import type { Numbering } from "./numbering.js";

/** How far entries lie from the diagonal. */
export interface Spread {
  count: number;
  bandwidth: number;
  /** Element b counts the entries whose |column − row| takes b bits, so element 0 is the diagonal. */
  byBits: Float64Array;
}

export function emptySpread(): Spread {
  return { count: 0, bandwidth: 0, byBits: new Float64Array(32) };
}

/** Adds to `byBits`, and returns the bandwidth. */
type CountOffsets = (batch: Batch, renamed: Numbering | undefined, byBits: Float64Array, threads: number) => number;

const countPortably: CountOffsets = ({ rows, cols }, renamed, byBits) => {
  let bandwidth = 0;
  for (let k = 0; k < rows.length; k++) {
    const distance = Math.abs(renamed ? renamed.cols[cols[k]] - renamed.rows[rows[k]] : cols[k] - rows[k]);
    byBits[32 - Math.clz32(distance)]++;
    if (distance > bandwidth) bandwidth = distance;
  }
  return bandwidth;
};

const countOffsets = nativeOr("countOffsets", countPortably);

/** Adds the entries of a batch, as they would lie under the new indices in `renamed`. */
export function addToSpread(spread: Spread, batch: Batch, renamed?: Numbering, threads = 1): void {
  spread.bandwidth = Math.max(spread.bandwidth, countOffsets(batch, renamed, spread.byBits, threads));
  spread.count += batch.rows.length;
}

/** The share of the entries whose offset does not fit a signed integer of `bits`. */
export function shareBeyond({ count, byBits }: Spread, bits: number): number {
  return byBits.subarray(bits).reduce((sum, each) => sum + each, 0) / Math.max(count, 1);
}

/** Whether an array with an element for each row would dwarf the entries, as when a few lines claim billions of rows. */
export function isMostlyEmpty([rows, cols]: Shape, count: number): boolean {
  return Math.max(rows, cols) > 2 ** 24 + 16 * count;
}

export function entriesInBothTriangles({ count, byBits }: Spread, symmetry: Symmetry): number {
  return symmetry === "general" ? count : 2 * count - byBits[0];
}
