import { type ScalarType, WIDEST } from "../../core/kinds.js";
import { isMostlyEmpty } from "../../entries/spread.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { EntryList } from "../../matrix/entry-list.js";
import type { Matrix } from "../../matrix/matrix.js";
import { bothTriangles } from "../../matrix/triangles.js";
import { encodeIndices, indicesOf, pointersOf, valuesOf } from "../arrays/encode.js";
import { dtypeOf } from "../arrays/stored-array.js";
import { warnOfLosses } from "../contents/losses.js";
import { type List, writeHdf5 } from "../hdf5/write.js";
import { commentLines } from "../matrix-market/print.js";
import { DESCRIPTOR_ATTRIBUTE } from "./descriptor.js";

/** A dataset, and the name of its type in the descriptor. */
type Typed = List & { type: string };

/**
 * CSR, or COO where row pointers would dwarf the matrix. Both triangles are written, because the reference reader for
 * Python ignores a declared symmetry, and would silently give half the matrix.
 */
export async function* printBinsparse(matrix: Matrix, workspace: Workspace, name: string): AsyncGenerator<Uint8Array> {
  warnOfLosses(matrix, { format: "a file for every Binsparse reader", holdsComments: true }, name, workspace);
  const entries = matrix.symmetry === "general" ? matrix.entries : await bothTriangles(matrix, workspace);
  const { shape } = matrix;
  const { count } = entries;
  const asCoo = isMostlyEmpty([shape[0], 0], count);
  const type = count < 2 ** 31 ? "int32" : "int64";
  const indexList = (name: string, length: number, pieces: Iterable<Int32Array | Float64Array>): Typed => {
    return {
      name,
      type,
      dtype: dtypeOf(type === "int32" ? "i4" : "i8"),
      length,
      pieces: bytesOnly(encodeIndices(pieces, type)),
    };
  };
  const lists = [
    asCoo
      ? indexList("indices_0", count, indicesOf(entries, "rows"))
      : indexList("pointers_to_1", shape[0] + 1, pointersOf(entries, shape[0])),
    indexList("indices_1", count, indicesOf(entries, "cols")),
    valueList(entries, matrix.scalarType ?? WIDEST[entries.field]),
  ];
  const binsparse = {
    version: "0.1.0",
    format: asCoo ? "COO" : "CSR",
    shape,
    number_of_stored_values: count,
    data_types: Object.fromEntries(lists.map((list) => [list.name, list.type])),
  };
  const comment = commentLines(matrix).slice(0, -1) || undefined;
  const attributes = { [DESCRIPTOR_ATTRIBUTE]: asciiJson({ binsparse, comment }) };
  yield* writeHdf5({ lists, attributes }, name, workspace);
}

function valueList(entries: EntryList, scalarType: ScalarType): Typed {
  const name = "values";
  if (scalarType === "pattern")
    return { name, type: "iso[bint8]", dtype: dtypeOf("u1"), length: 1, pieces: [Uint8Array.of(1)] };
  const type = scalarType === "float8" || scalarType === "float16" ? "float32" : scalarType;
  const bits = Number(/\d+/.exec(type));
  const dtype = dtypeOf(`${entries.field === "integer" ? "i" : "f"}${bits / 8}`);
  const length = entries.count * (entries.field === "complex" ? 2 : 1);
  return { name, type, dtype, length, pieces: bytesOnly(valuesOf(entries, type)) };
}

function* bytesOnly(pieces: Iterable<[count: number, bytes: Uint8Array]>): Generator<Uint8Array> {
  for (const [, bytes] of pieces) yield bytes;
}

function asciiJson(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, undefined, 2).replace(/[^\n -~]/g, escaped);
}
