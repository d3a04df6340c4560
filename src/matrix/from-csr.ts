import { bytesOf, viewAs } from "../core/bytes.js";
import { DamnError } from "../core/errors.js";
import { SCALAR_TYPES, type ScalarType, type Shape, SYMMETRIES, type Symmetry } from "../core/kinds.js";
import { LIMITS } from "../core/limits.js";
import { oneOf } from "../core/options.js";
import { formatCount, quote } from "../core/text.js";
import { BATCH_ENTRIES, type Batch, BatchBuffer, pickEntries } from "../entries/batch.js";
import { decodeValues } from "../entries/scalars.js";
import type { Workspace } from "../host/node/workspace.js";
import { assemble } from "./assemble.js";
import { findDifference } from "./compare.js";
import { EntryList } from "./entry-list.js";
import type { Matrix } from "./matrix.js";

type Numbers = ArrayLike<number> | ArrayLike<bigint>;

/** A matrix in compressed sparse rows. Columns may come in any order; duplicates are summed. */
export interface CsrInput {
  shape: readonly number[];
  rowptr: Numbers;
  colids: Numbers;
  /** Its type becomes the scalar type. Two numbers an entry make the matrix complex, and none a pattern. */
  values?: Numbers | null;
  /** Default "general". Otherwise give one triangle, or both, which must then mirror each other exactly. */
  symmetry?: Symmetry;
  comments?: string;
}

/** What messages call it. */
export const CSR_NAME = "the CSR matrix";
const invalid = (problem: string): DamnError => new DamnError("INVALID_ARGUMENT", problem, { file: CSR_NAME });

const KEYS = ["shape", "rowptr", "colids", "values", "symmetry", "comments"];
const shown = (value: unknown): string => (typeof value === "string" ? quote(value) : String(value));

// Unsigned types go to the next signed one.
const TYPE_OF_ARRAY: Record<string, ScalarType> = {
  Int8Array: "int8",
  Uint8Array: "int16",
  Int16Array: "int16",
  Uint16Array: "int32",
  Int32Array: "int32",
  Uint32Array: "int64",
  BigInt64Array: "int64",
  BigUint64Array: "int64",
  Float32Array: "float32",
};

function scalarTypeOf(values: CsrInput["values"], count: number): ScalarType {
  if (values === undefined || values === null) return "pattern";
  const plain = typeof values[0] === "bigint" ? "int64" : "float64";
  const type = TYPE_OF_ARRAY[(values as Int8Array)[Symbol.toStringTag]] ?? plain;
  if (values.length === count) return type;
  if (values.length === 2 * count && (type === "float32" || type === "float64")) return `complex[${type}]`;
  throw invalid(
    `values has ${values.length} elements for ${count} entries. Give one an entry, or two floats if complex.`,
  );
}

/** The batch words of elements `start` to `stop` − 1. */
function wordsOf(values: Numbers, start: number, stop: number, isInteger: boolean): Uint32Array {
  if (values instanceof Float64Array) return viewAs(Uint32Array, values.subarray(start, stop));
  if (values instanceof Float32Array) return decodeValues(bytesOf(values.subarray(start, stop)), "float32");
  const words = new Uint32Array(2 * (stop - start));
  const [floats, integers] = [viewAs(Float64Array, words), viewAs(BigInt64Array, words)];
  for (let k = start; k < stop; k++) {
    const value = values[k];
    const isWhole = typeof value === "bigint" ? value === BigInt.asIntN(64, value) : Number.isInteger(value);
    if (isInteger && isWhole) integers[k - start] = BigInt(value);
    else if (!isInteger && typeof value === "number") floats[k - start] = value;
    else throw invalid(`values[${k}] is ${shown(value)}, which is not ${isInteger ? "an int64" : "a number"}.`);
  }
  return words;
}

/** Other keys may ride along, unless one could be meant for the values, the symmetry or the comments. */
function checkKeys(csr: CsrInput): void {
  const others = Object.keys(csr).filter((key) => !KEYS.includes(key));
  const stray = others.find((key) => !("values" in csr) || /^(symm|herm|skew|comment)/i.test(key));
  if (stray !== undefined) throw invalid(`${quote(stray)} is not one of its keys, which are ${KEYS.join(", ")}.`);
}

function checkStructure({ shape, rowptr, colids }: CsrInput): Shape {
  const isDimension = (size: number): boolean => Number.isInteger(size) && size >= 0 && size <= LIMITS.dimension;
  if (shape?.length !== 2 || !isDimension(shape[0]) || !isDimension(shape[1])) {
    throw invalid(`shape must be [rows, columns], each from 0 to ${formatCount(LIMITS.dimension)}.`);
  }
  const [rows, cols] = shape;
  if (rowptr?.length !== rows + 1)
    throw invalid(`rowptr must have ${rows + 1} elements, one more than there are rows.`);
  if (Number(rowptr[0]) !== 0 || Number(rowptr[rows]) !== colids?.length) {
    throw invalid("rowptr must start at 0 and end at the length of colids.");
  }
  for (let row = 1; row <= rows; row++) {
    if (Number.isInteger(Number(rowptr[row])) && Number(rowptr[row]) >= Number(rowptr[row - 1])) continue;
    throw invalid(`rowptr[${row}] is ${rowptr[row]}. It must be a whole number, and not below the one before.`);
  }
  return [rows, cols];
}

function commentsOf({ comments }: CsrInput): string {
  const text = comments ?? "";
  if (typeof text !== "string") throw invalid("comments must be one string. Join its lines with line feeds.");
  return text.replace(/\r\n?/g, "\n").replace(/([^\n])$/, "$1\n");
}

function* batchesOf({ shape, rowptr, colids, values }: CsrInput, scalarType: ScalarType): Generator<Batch> {
  const { field } = SCALAR_TYPES[scalarType];
  const lanes = field === "complex" ? 2 : 1;
  for (let start = 0, row = 0; start < colids.length; start += BATCH_ENTRIES) {
    const stop = Math.min(colids.length, start + BATCH_ENTRIES);
    const [rows, cols] = [new Int32Array(stop - start), new Int32Array(stop - start)];
    for (let k = start; k < stop; k++) {
      while (rowptr[row + 1] <= k) row++;
      const col = Number(colids[k] ?? NaN);
      if (!(Number.isInteger(col) && col >= 0 && col < shape[1])) {
        throw invalid(`colids[${k}] is ${colids[k]}, which is not one of the ${shape[1]} columns. They count from 0.`);
      }
      rows[k - start] = row;
      cols[k - start] = col;
    }
    yield {
      rows,
      cols,
      values: values ? wordsOf(values, start * lanes, stop * lanes, field === "integer") : new Uint32Array(0),
    };
  }
}

/** Appends the entries on the diagonal and on one `side` of it (−1 below, 1 above), and returns how many are off it. */
function appendTriangle(batch: Batch, side: number, list: EntryList, buffer: BatchBuffer): number {
  const { rows, cols } = batch;
  const picks = new Int32Array(rows.length);
  let count = 0;
  let offDiagonal = 0;
  for (let k = 0; k < rows.length; k++) {
    if ((cols[k] - rows[k]) * side > 0) offDiagonal++;
    if ((cols[k] - rows[k]) * side >= 0) picks[count++] = k;
  }
  const picked = buffer.take(count);
  pickEntries(batch, picks.subarray(0, count), picked);
  list.append(picked);
  return offDiagonal;
}

export async function fromCsr(csr: CsrInput, workspace: Workspace): Promise<Matrix> {
  const shape = checkStructure(csr ?? {});
  checkKeys(csr);
  const symmetry = oneOf("symmetry", csr.symmetry ?? "general", SYMMETRIES);
  const scalarType = scalarTypeOf(csr.values, csr.colids.length);
  const { field } = SCALAR_TYPES[scalarType];
  const comments = commentsOf(csr);
  if (symmetry !== "general" && shape[0] !== shape[1]) throw invalid(`a ${symmetry} matrix must be square.`);
  if ((symmetry === "hermitian" && field !== "complex") || (symmetry === "skew-symmetric" && field === "pattern")) {
    throw invalid(`a ${field} matrix cannot be ${symmetry}.`);
  }

  const [lower, upper] = [-1, 1].map((side) => ({ side, entries: new EntryList(field, workspace), offDiagonal: 0 }));
  const buffer = new BatchBuffer(field);
  for (const batch of batchesOf(csr, scalarType)) {
    if (symmetry === "general") lower.entries.append(batch);
    else for (const each of [lower, upper]) each.offDiagonal += appendTriangle(batch, each.side, each.entries, buffer);
    await workspace.step("reading", batch.rows[0], shape[0]);
  }
  const assembled = async ({
    entries,
  }: {
    entries: EntryList;
  }): Promise<Pick<Matrix, "shape" | "symmetry" | "entries">> => ({
    shape,
    symmetry,
    entries: await assemble({ shape, symmetry, entries }, CSR_NAME, workspace),
  });
  const matrix = await assembled(lower.offDiagonal === 0 && upper.offDiagonal > 0 ? upper : lower);
  if (lower.offDiagonal > 0 && upper.offDiagonal > 0) {
    const difference = await findDifference(matrix, await assembled(upper), workspace);
    if (difference)
      throw invalid(`it is not ${symmetry}: of the lower and the mirrored upper triangle, ${difference}.`);
  }
  return { ...matrix, scalarType, comments, attachments: [] };
}
