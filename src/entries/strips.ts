import type { Field } from "../core/kinds.js";
import { type Batch, joinBatches, lowerBound, sliceBatch } from "./batch.js";

/** Cuts sorted batches anew, so that none is empty or splits a strip of `height` rows. Only the strips at their ends are copied. */
export function* wholeStrips(batches: Iterable<Batch>, field: Field, height: number): Generator<Batch> {
  const topOf = (row: number): number => row - (row % height);
  let open: Batch[] = [];
  for (const batch of batches) {
    const { rows } = batch;
    const openEnd = open.length === 0 ? 0 : lowerBound(rows, topOf(open[0].rows[0]) + height);
    const lastStart = openEnd === rows.length ? 0 : lowerBound(rows, topOf(rows[rows.length - 1]));
    if (openEnd < rows.length) {
      if (open.length > 0) yield joinBatches([...open, sliceBatch(batch, 0, openEnd)], field);
      if (openEnd < lastStart) yield sliceBatch(batch, openEnd, lastStart);
      open = [];
    }
    if (rows.length > 0) open.push(joinBatches([sliceBatch(batch, lastStart, rows.length)], field));
  }
  if (open.length > 0) yield joinBatches(open, field);
}
