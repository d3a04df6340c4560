import type { Field } from "../core/kinds.js";
import { allocateBatch, type Batch, sliceBatch, VALUE_WORDS } from "../entries/batch.js";

/** Merges until either batch is used up, and returns how many entries each gave. */
function mergeSome(
  a: Batch,
  b: Batch,
  words: number,
  merged: Batch,
  clash: (row: number, col: number) => Error,
): [number, number] {
  let i = 0;
  let j = 0;
  for (let at = 0; i < a.rows.length && j < b.rows.length; at++) {
    const order = a.rows[i] - b.rows[j] || a.cols[i] - b.cols[j];
    if (order === 0) throw clash(a.rows[i], a.cols[i]);
    const { rows, cols, values } = order < 0 ? a : b;
    const k = order < 0 ? i++ : j++;
    merged.rows[at] = rows[k];
    merged.cols[at] = cols[k];
    for (let word = 0; word < words; word++) merged.values[at * words + word] = values[k * words + word];
  }
  return [i, j];
}

/** One sorted stream from two, whose batches are not empty. `clash` makes the error for a position that is in both. */
export function* mergeBatches(
  first: Generator<Batch>,
  second: Generator<Batch>,
  field: Field,
  clash: (row: number, col: number) => Error,
): Generator<Batch> {
  const restOf = (batch: Batch, used: number, stream: Generator<Batch>): Batch | undefined =>
    used < batch.rows.length ? sliceBatch(batch, used, batch.rows.length) : stream.next().value;
  let a: Batch | undefined = first.next().value;
  let b: Batch | undefined = second.next().value;
  while (a !== undefined && b !== undefined) {
    const merged = allocateBatch(a.rows.length + b.rows.length, field);
    const [fromA, fromB] = mergeSome(a, b, VALUE_WORDS[field], merged, clash);
    yield sliceBatch(merged, 0, fromA + fromB);
    a = restOf(a, fromA, first);
    b = restOf(b, fromB, second);
  }
  const rest = a ?? b;
  if (rest !== undefined) yield rest;
  yield* a === undefined ? second : first;
}
