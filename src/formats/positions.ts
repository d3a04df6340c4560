import { DamnError, type ErrorDetails } from "../core/errors.js";
import type { Shape } from "../core/kinds.js";
import { LIMITS } from "../core/limits.js";
import { formatCount, formatShape } from "../core/text.js";
import { BATCH_ENTRIES, type Batch } from "../entries/batch.js";

/** The places of some entries whose values are still to be read. Valid until the next ones are asked for. */
export type Positions = Pick<Batch, "rows" | "cols">;

/** The sizes of the batches in which `count` items are read. */
export function* batchSizes(count: number): Generator<number> {
  for (let rest = count; rest > 0; rest -= BATCH_ENTRIES) yield Math.min(rest, BATCH_ENTRIES);
}

/** Every cell of a dense array, in Fortran's order or else in C's. */
export function* densePositions([height, width]: Shape, byColumn: boolean): Generator<Positions> {
  const run = byColumn ? height : width;
  let cell = 0;
  for (const count of batchSizes(height * width)) {
    const fast = new Int32Array(count);
    const slow = new Int32Array(count);
    for (let k = 0; k < count; k++, cell++) {
      fast[k] = cell % run;
      slow[k] = cell / run;
    }
    yield byColumn ? { rows: fast, cols: slow } : { rows: slow, cols: fast };
  }
}

/** Refuses a declared size that is past the limits. */
export function checkSize(shape: Shape, entries: number, place: ErrorDetails): void {
  if (Math.max(...shape) > LIMITS.dimension) {
    const problem = `the matrix is ${formatShape(shape)}, but a dimension can be at most ${formatCount(LIMITS.dimension)}.`;
    throw new DamnError("LIMIT_EXCEEDED", `${problem} Split it into blocks.`, place);
  }
  if (entries > LIMITS.entries) {
    const problem = `the file declares more than the limit of ${formatCount(LIMITS.entries)} entries.`;
    throw new DamnError("LIMIT_EXCEEDED", `${problem} Check its header.`, place);
  }
}
