// From sorted entries to the little-endian arrays of CSR, CSC and COO, piece by piece.
import { bytesOf, viewAs } from "../../core/bytes.js";
import type { ScalarType } from "../../core/kinds.js";
import { encodeValues } from "../../entries/scalars.js";
import type { Workspace } from "../../host/node/workspace.js";
import { EntryList } from "../../matrix/entry-list.js";
import { sortEntries } from "../../matrix/sort.js";
import { batchSizes, type Positions } from "../positions.js";

/** A sorted copy with rows and columns swapped. A matrix in CSC has the arrays of its transpose in CSR. */
export async function transposed(entries: EntryList, colCount: number, workspace: Workspace): Promise<EntryList> {
  const swapped = new EntryList(entries.field, workspace);
  for (const { rows, cols, values } of entries.batches()) swapped.append({ rows: cols, cols: rows, values });
  return sortEntries(swapped, colCount, workspace);
}

export function* indicesOf(entries: EntryList, axis: keyof Positions): Generator<Int32Array> {
  for (const batch of entries.patterns()) yield batch[axis];
}

/** Where each row starts among sorted entries, and then their number. */
export function* pointersOf(entries: EntryList, rowCount: number): Generator<Float64Array> {
  const batches = entries.patterns();
  let rows: Int32Array = new Int32Array(0);
  let [row, at, before] = [0, 0, 0];
  for (const size of batchSizes(rowCount + 1)) {
    const pointers = new Float64Array(size);
    for (let k = 0; k < size; k++, row++) {
      while (before + at < entries.count) {
        if (at === rows.length) [before, at, rows] = [before + at, 0, batches.next().value.rows];
        if (rows[at] >= row) break;
        at++;
      }
      pointers[k] = before + at;
    }
    yield pointers;
  }
}

/** As int32 or int64, each piece with its number of items. */
export function* encodeIndices(
  pieces: Iterable<Int32Array | Float64Array>,
  type: ScalarType,
): Generator<[number, Uint8Array]> {
  for (const indices of pieces) {
    const encoded = type === "int32" ? new Int32Array(indices) : BigInt64Array.from(indices, BigInt);
    yield [indices.length, bytesOf(encoded)];
  }
}

/** Each piece with its number of items. A pattern gives ones, as float64. */
export function* valuesOf(entries: EntryList, type: ScalarType): Generator<[number, Uint8Array]> {
  for (const { rows, values } of entries.batches()) {
    const words = entries.field === "pattern" ? viewAs(Uint32Array, new Float64Array(rows.length).fill(1)) : values;
    yield [rows.length, encodeValues({ values: words }, type)];
  }
}
