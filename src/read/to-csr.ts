import { host } from "#host";
import { discard } from "../core/bytes.js";
import { DamnError } from "../core/errors.js";
import { SCALAR_TYPES } from "../core/kinds.js";
import { formatCount } from "../core/text.js";
import type { Batch } from "../entries/batch.js";
import type { Numbering } from "../entries/numbering.js";
import { isMostlyEmpty } from "../entries/spread.js";
import { type Csr, VALUE_ARRAYS } from "./csr.js";
import { describe, nativeReader } from "./native-reader.js";
import { buildCsrPortably } from "./portable-csr.js";
import type { StoredMatrix } from "./stored-matrix.js";

export type { Csr, CsrValues } from "./csr.js";

/** The stored rows that hold the entries of rows `start` to `stop` − 1. */
export function storedRange(
  { header }: StoredMatrix,
  order: Numbering | null,
  start: number,
  stop: number,
): [number, number] {
  const isWanted = (row: number): boolean => row >= start && row < stop;
  const [first, end] = order ? [order.rows.findIndex(isWanted), order.rows.findLastIndex(isWanted) + 1] : [start, stop];
  return [Math.max(first, 0), Math.min(header.shape[0], end + (header.symmetry === "general" ? 0 : header.bandwidth))];
}

/** The entries for native code to check, or undefined if they cannot be decoded. */
function decodeAll(stored: StoredMatrix, storedRows: [number, number]): Batch[] | undefined {
  try {
    return [...stored.uncheckedBatches(...storedRows, { threads: host.cores() })];
  } catch (error) {
    // The twin may meet another fault first, and both back ends must name the same one.
    if (error instanceof DamnError && error.code === "INVALID_DATA") return undefined;
    throw error;
  }
}

/** Rewrites the int64 numbers that native code left in the array. */
function pointersToFloats(pointers: Float64Array): void {
  const words = new Uint32Array(pointers.buffer);
  for (let i = 0; i < pointers.length; i++) pointers[i] = words[2 * i] + words[2 * i + 1] * 2 ** 32;
}

/** Undefined where the portable twin must do the work, or say what is wrong. */
export function buildCsrNatively(
  stored: StoredMatrix,
  start: number,
  stop: number,
  order: Numbering | null,
): Csr | undefined {
  const { shape, scalarType, entries } = stored.header;
  // Native code takes more memory for each row.
  if (nativeReader === undefined || start === stop || isMostlyEmpty([stop - start, 0], entries)) return undefined;
  const description = describe(stored.container);
  const batches = description.place ? undefined : decodeAll(stored, storedRange(stored, order, start, stop));
  if (!description.place && !batches) return undefined;
  const [Values] = VALUE_ARRAYS[scalarType];
  const allocate = (count: number): Omit<Csr, "shape"> => ({
    rowptr: new (count < 2 ** 31 ? Int32Array : Float64Array)(stop - start + 1),
    colids: new Int32Array(count),
    values: new Values(SCALAR_TYPES[scalarType].field === "complex" ? 2 * count : count),
  });
  const arrays = nativeReader.buildCsr(description, batches, [start, stop], order, host.cores(), allocate);
  if (stored.header.compression !== null) discard(...(batches ?? []).map(({ rows }) => rows));
  if (arrays?.rowptr instanceof Float64Array) pointersToFloats(arrays.rowptr);
  return arrays && { shape: [stop - start, shape[1]], ...arrays };
}

/** Rows `start` to `stop` − 1, numbered by `order` if there is one. */
export function toCsr(stored: StoredMatrix, start: number, stop: number, order: Numbering | null): Csr {
  try {
    return (
      buildCsrNatively(stored, start, stop, order) ??
      buildCsrPortably(stored, storedRange(stored, order, start, stop), start, stop, order)
    );
  } catch (cause) {
    // That is how an array refuses a length, or the system the memory for it.
    if (!(cause instanceof RangeError)) throw cause;
    const problem = `${formatCount(stop - start)} rows and their entries do not fit into arrays. Read the matrix in ranges, with the option rows.`;
    throw new DamnError("LIMIT_EXCEEDED", problem, { file: stored.container.name, cause });
  }
}
