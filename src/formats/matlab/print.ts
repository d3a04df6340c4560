import { pipeline } from "node:stream/promises";
import { createDeflate } from "node:zlib";
import { bytesOf, viewAs } from "../../core/bytes.js";
import { DamnError } from "../../core/errors.js";
import { formatBytes } from "../../core/text.js";
import { Spool } from "../../host/node/spool.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { EntryList } from "../../matrix/entry-list.js";
import type { Matrix } from "../../matrix/matrix.js";
import { settleScalarType } from "../../matrix/scalar-choice.js";
import { bothTriangles } from "../../matrix/triangles.js";
import { encodeIndices, indicesOf, pointersOf, transposed } from "../arrays/encode.js";
import { warnOfLosses } from "../contents/losses.js";
import { ARRAY_CLASS, ARRAY_FLAG, ELEMENT, HEADER_BYTES, padded, TAG_BYTES } from "./elements.js";

const VARIABLE = "A";
// MATLAB loads no larger variable from a file of version 7.
const LARGEST_VARIABLE = 2 ** 31 - 1;
// The higher levels take several times as long on floats, and gain little.
const DEFLATE_LEVEL = 1;

/** An element of the array, with its data in pieces. */
interface Part {
  type: number;
  byteLength: number;
  pieces: Iterable<ArrayBufferView>;
}

/** A file of version 7 with the sparse matrix A, which is logical for a pattern. */
export async function* printMat(matrix: Matrix, workspace: Workspace, name: string): AsyncGenerator<Uint8Array> {
  warnOfLosses(matrix, { format: "a sparse matrix of MATLAB", widens: ["integer"] }, name, workspace);
  if (matrix.entries.field === "integer") await settleScalarType(matrix, "float64", name, workspace);
  const whole = matrix.symmetry === "general" ? matrix.entries : await bothTriangles(matrix, workspace);
  const parts = partsOf(matrix, await transposed(whole, matrix.shape[1], workspace));
  const byteLength = parts.reduce((sum, part) => sum + TAG_BYTES + padded(part.byteLength), 0);
  if (byteLength > LARGEST_VARIABLE) {
    const problem = `the matrix takes ${formatBytes(byteLength)}, and a MAT-file of version 7 holds at most 2 GiB.`;
    throw new DamnError("LIMIT_EXCEEDED", `${problem} Write Binsparse or Matrix Market instead.`, { file: name });
  }
  // The length of the compressed data stands before it.
  const packed = new Spool(workspace);
  await pipeline(
    arrayElement(parts, byteLength, workspace),
    createDeflate({ level: DEFLATE_LEVEL, chunkSize: 1 << 20 }),
    async (chunks) => {
      for await (const chunk of chunks) packed.append(chunk);
    },
  );
  yield fileHeader();
  yield tag(ELEMENT.compressed, packed.byteLength);
  yield* packed.chunks();
  packed.release();
}

/** Text, 8 bytes that would point to the data of objects, the version, and the mark of the byte order. */
function fileHeader(): Uint8Array {
  const text = "MATLAB 5.0 MAT-file, written by damn".padEnd(HEADER_BYTES - 12);
  return Buffer.from(`${text}${"\0".repeat(8)}\0\x01IM`, "latin1");
}

function tag(type: number, byteLength: number): Uint8Array {
  return bytesOf(Uint32Array.of(type, byteLength));
}

function partsOf({ shape }: Matrix, byColumn: EntryList): Part[] {
  const { field, count } = byColumn;
  const flags =
    ARRAY_CLASS.sparse | (field === "pattern" ? ARRAY_FLAG.logical : field === "complex" ? ARRAY_FLAG.complex : 0);
  const short = (type: number, data: ArrayBufferView): Part => ({ type, byteLength: data.byteLength, pieces: [data] });
  const doubles = (part: number): Part => ({
    type: ELEMENT.double,
    byteLength: 8 * count,
    pieces: floatsOfPart(byColumn, part),
  });
  const values =
    field === "pattern"
      ? [{ type: ELEMENT.uint8, byteLength: count, pieces: trues(byColumn) }]
      : field === "complex"
        ? [doubles(0), doubles(1)]
        : [doubles(0)];
  return [
    // MATLAB wants room for at least one entry.
    short(ELEMENT.uint32, Uint32Array.of(flags, Math.max(1, count))),
    short(ELEMENT.int32, Int32Array.from(shape)),
    short(ELEMENT.int8, Buffer.from(VARIABLE)),
    { type: ELEMENT.int32, byteLength: 4 * count, pieces: indicesOf(byColumn, "cols") },
    { type: ELEMENT.int32, byteLength: 4 * (shape[1] + 1), pieces: columnPointers(byColumn, shape[1]) },
    ...values,
  ];
}

function* columnPointers(byColumn: EntryList, colCount: number): Generator<Uint8Array> {
  for (const [, bytes] of encodeIndices(pointersOf(byColumn, colCount), "int32")) yield bytes;
}

function* trues(entries: EntryList): Generator<Uint8Array> {
  for (const { rows } of entries.patterns()) yield new Uint8Array(rows.length).fill(1);
}

/** The real parts (0) or the imaginary ones (1). They are moved as integers, so that no NaN is altered. */
function* floatsOfPart(entries: EntryList, part: number): Generator<ArrayBufferView> {
  for (const { rows, values } of entries.batches()) {
    const bits = viewAs(BigInt64Array, values);
    yield entries.field === "complex" ? new BigInt64Array(rows.length).map((_, k) => bits[2 * k + part]) : bits;
  }
}

async function* arrayElement(parts: Part[], byteLength: number, workspace: Workspace): AsyncGenerator<Uint8Array> {
  yield tag(ELEMENT.matrix, byteLength);
  let done = 0;
  for (const part of parts) {
    yield tag(part.type, part.byteLength);
    for (const piece of part.pieces) {
      // A copy, since zlib keeps a piece for longer than the list lends it.
      yield Buffer.from(bytesOf(piece));
      done += piece.byteLength;
      await workspace.step("writing", done, byteLength);
    }
    yield new Uint8Array(padded(part.byteLength) - part.byteLength);
  }
}
