import type { ArrayType } from "../core/bytes.js";
import { DamnError } from "../core/errors.js";
import { type Field, SCALAR_TYPES, type ScalarType, type Shape } from "../core/kinds.js";
import { formatCount } from "../core/text.js";
import {
  BATCH_ENTRIES,
  type Batch,
  BatchBuffer,
  copyBatch,
  countBelow,
  lowerBound,
  VALUE_WORDS,
} from "../entries/batch.js";
import { type Mirror, mirrorOf } from "../entries/mirror.js";
import type { Numbering } from "../entries/numbering.js";
import { rename } from "../entries/numbering.js";
import { encodeValues } from "../entries/scalars.js";
import { sortBatches } from "../entries/sort-batch.js";
import type { StoredMatrix } from "./stored-matrix.js";

export type CsrValues = Float64Array | Float32Array | BigInt64Array | Int32Array | Int16Array | Int8Array;

/** Compressed sparse rows: both triangles, and rising columns in each row. Complex values are interleaved. */
export interface Csr {
  shape: Shape;
  /** A Float64Array from 2³¹ entries on. */
  rowptr: Int32Array | Float64Array;
  colids: Int32Array;
  values: CsrValues;
}

/** The type that values come in, and the scalar type that it holds. */
const VALUE_ARRAYS: Record<ScalarType, [ArrayType<CsrValues>, ScalarType]> = {
  pattern: [Float64Array, "float64"],
  int8: [Int8Array, "int8"],
  int16: [Int16Array, "int16"],
  int32: [Int32Array, "int32"],
  int64: [BigInt64Array, "int64"],
  float8: [Float32Array, "float32"],
  float16: [Float32Array, "float32"],
  float32: [Float32Array, "float32"],
  float64: [Float64Array, "float64"],
  "complex[float32]": [Float32Array, "float32"],
  "complex[float64]": [Float64Array, "float64"],
};
const LONGEST_ARRAY = 2 ** 32 - 1;

/** Rows `start` to `stop` − 1 as they are filled. `next[i]` is where the next entry of row `start` + i goes. */
interface Filling {
  start: number;
  stop: number;
  mirrored: boolean;
  next: Float64Array;
}

function countEntries({ rows, cols }: Batch, { start, stop, mirrored, next }: Filling): void {
  for (let k = 0; k < rows.length; k++) {
    if (rows[k] >= start && rows[k] < stop) next[rows[k] - start + 1]++;
    if (mirrored && cols[k] !== rows[k] && cols[k] >= start && cols[k] < stop) next[cols[k] - start + 1]++;
  }
}

function countPointers(batches: Iterable<Batch>, filling: Filling): void {
  const { next } = filling;
  for (const batch of batches) countEntries(batch, filling);
  for (let i = 1; i < next.length; i++) next[i] += next[i - 1];
}

/** Like `countPointers` for entries that come sorted, from row `start` on. */
function findPointers(batches: Iterable<Batch>, start: number, pointers: Float64Array): void {
  let [found, before] = [0, 0];
  for (const { rows } of batches) {
    const reached = rows[rows.length - 1] - start + 1;
    countBelow(rows, 0, start + found, before, pointers.subarray(found, reached));
    [found, before] = [reached, before + rows.length];
  }
  pointers.fill(before, found);
}

function copyEntries(batches: Iterable<Batch>, words: number, target: Omit<Batch, "rows">): void {
  let at = 0;
  for (const { cols, values } of batches) {
    target.cols.set(cols, at);
    target.values.set(values, at * words);
    at += cols.length;
  }
}

function placeEntries(
  batch: Batch,
  filling: Filling,
  words: number,
  mirror: Mirror | undefined,
  target: Omit<Batch, "rows">,
): void {
  const { rows, cols, values } = batch;
  const { start, stop, mirrored, next } = filling;
  const { cols: targetCols, values: targetValues } = target;
  const place = (k: number, row: number, col: number): number => {
    const at = next[row - start]++;
    targetCols[at] = col;
    for (let word = 0; word < words; word++) targetValues[at * words + word] = values[k * words + word];
    return at;
  };
  for (let k = 0; k < rows.length; k++) {
    if (rows[k] >= start && rows[k] < stop) place(k, rows[k], cols[k]);
    if (!mirrored || cols[k] === rows[k] || cols[k] < start || cols[k] >= stop) continue;
    const at = place(k, cols[k], rows[k]);
    mirror?.(targetValues, at);
  }
}

function sortRows(rowptr: Float64Array, { cols, values }: Omit<Batch, "rows">, field: Field): void {
  const words = VALUE_WORDS[field];
  const [input, output] = [new BatchBuffer("pattern"), new BatchBuffer(field)];
  for (let first = 0, stop = 0; first < rowptr.length - 1; first = stop) {
    stop = Math.min(rowptr.length - 1, lowerBound(rowptr, rowptr[first] + BATCH_ENTRIES));
    const [from, to] = [rowptr[first], rowptr[stop]];
    const { rows } = input.take(to - from);
    for (let row = first, k = 0; row < stop; row++) while (k < rowptr[row + 1] - from) rows[k++] = row;
    const piece = { rows, cols: cols.subarray(from, to), values: values.subarray(from * words, to * words) };
    const sorted = output.take(to - from);
    sortBatches([{ pieces: [piece], target: sorted }]);
    copyBatch(sorted, piece, 0);
  }
}

/** The stored rows that hold the entries of rows `start` to `stop` − 1. */
function storedRange({ header }: StoredMatrix, order: Numbering | null, start: number, stop: number): [number, number] {
  const isWanted = (row: number): boolean => row >= start && row < stop;
  const [first, end] = order ? [order.rows.findIndex(isWanted), order.rows.findLastIndex(isWanted) + 1] : [start, stop];
  return [Math.max(first, 0), Math.min(header.shape[0], end + (header.symmetry === "general" ? 0 : header.bandwidth))];
}

/** Rows `start` to `stop` − 1, numbered by `order` if there is one. */
export function toCsr(stored: StoredMatrix, start: number, stop: number, order: Numbering | null): Csr {
  try {
    return gather(stored, start, stop, order);
  } catch (cause) {
    // That is how an array refuses a length, or the system the memory for it.
    if (!(cause instanceof RangeError)) throw cause;
    const problem = `${formatCount(stop - start)} rows and their entries do not fit into arrays. Read the matrix in ranges, with the option rows.`;
    throw new DamnError("LIMIT_EXCEEDED", problem, { file: stored.container.name, cause });
  }
}

function gather(stored: StoredMatrix, start: number, stop: number, order: Numbering | null): Csr {
  const { shape, symmetry, scalarType, compression } = stored.header;
  const { field } = SCALAR_TYPES[scalarType];
  const words = VALUE_WORDS[field];
  function* read(): Generator<Batch> {
    for (const batch of stored.batches(...storedRange(stored, order, start, stop))) {
      if (order) rename(batch, order);
      yield batch;
    }
  }
  // Two passes: a mapped file is cheaper to read again than to keep, and a packed one is not.
  const unpacked = compression === null ? undefined : [...read()];
  const batches = (): Iterable<Batch> => unpacked ?? read();

  const pointers = new Float64Array(stop - start + 1);
  const filling = { start, stop, mirrored: symmetry !== "general", next: pointers };
  const arrivesSorted = !filling.mirrored && order === null;
  if (arrivesSorted) findPointers(batches(), start, pointers);
  else countPointers(batches(), filling);
  const count = pointers[stop - start];
  if (count * Math.max(words, 1) > LONGEST_ARRAY) throw new RangeError(`${count} entries`);

  const target = { cols: new Int32Array(count), values: new Uint32Array(count * words) };
  if (arrivesSorted) {
    copyEntries(batches(), words, target);
  } else {
    for (const batch of batches()) placeEntries(batch, filling, words, mirrorOf(symmetry, field), target);
    // Each row's next place is now the start of the following row.
    pointers.copyWithin(1, 0).fill(0, 0, 1);
    if (order) sortRows(pointers, target, field);
  }

  const rowptr = count < 2 ** 31 ? new Int32Array(pointers) : pointers;
  const values = field === "pattern" ? new Float64Array(count).fill(1) : typedValues(target.values, scalarType);
  return { shape: [stop - start, shape[1]], rowptr, colids: target.cols, values };
}

function typedValues(words: Uint32Array, scalarType: ScalarType): CsrValues {
  const [Values, type] = VALUE_ARRAYS[scalarType];
  // The widest types need no encoding, and may be too long for a view of bytes.
  const { buffer } = Values.BYTES_PER_ELEMENT === 8 ? words : encodeValues({ values: words }, type);
  return new Values(buffer, 0, words.length / 2);
}
