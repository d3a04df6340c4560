// Reads the sections of the packed profile (spec/PACKED.md).

import { host } from "#host";
import type { RandomAccess } from "../../core/bytes.js";
import type { ScalarType, Shape, Symmetry } from "../../core/kinds.js";
import { formatCount } from "../../core/text.js";
import { FRAME_BYTES, type Zstd } from "../../core/zstd.js";
import type { Batch } from "../../entries/batch.js";
import { Cursor, type Invalid } from "./cursor.js";
import { readFrames } from "./frames.js";
import { readGroup } from "./group.js";
import { readIndex } from "./group-index.js";
import { readIndices } from "./indices.js";

/** What the header says about the entries. */
export interface PackedMatrix {
  shape: Shape;
  symmetry: Symmetry;
  scalarType: ScalarType;
  entries: number;
}

export class Unpacker {
  readonly #zstd: Zstd;

  constructor(zstd: Zstd) {
    this.#zstd = zstd;
  }

  /**
   * One batch, the caller's to keep, for each group that touches rows `startRow` to `stopRow` − 1.
   * A long row may continue in the next batch. Bounds, order and triangle are left for the caller to check.
   */
  *batches(
    matrix: PackedMatrix,
    index: RandomAccess,
    groups: RandomAccess,
    startRow: number,
    stopRow: number,
    invalid: Invalid,
  ): Generator<Batch> {
    checkTotals(matrix, index, groups, invalid);
    for (const group of readIndex(index, matrix.shape[0], invalid)) {
      if (Math.max(startRow, group.firstRow) >= Math.min(stopRow, group.firstRow + group.rowCount)) continue;
      const inGroup = (problem: string) => invalid(`in the group at row ${formatCount(group.firstRow)}, ${problem}`);
      const cursor = new Cursor(groups, inGroup, group.start, group.end);
      const batch = readGroup({ cursor, zstd: this.#zstd }, group, matrix.scalarType);
      cursor.expectEnd();
      yield batch;
    }
  }

  /** The `size` bytes of comments or an attachment, in pieces that are the caller's to keep. */
  *bytes(section: RandomAccess, size: number, invalid: Invalid): Generator<Uint8Array> {
    const source = { cursor: new Cursor(section, invalid), zstd: this.#zstd };
    for (let done = 0; done < size; done += FRAME_BYTES) yield readFrames(source, Math.min(FRAME_BYTES, size - done));
    source.cursor.expectEnd();
  }

  /** The `count` numbers of a permutation's section. Whether they are a permutation is left for the caller to check. */
  indices(section: RandomAccess, count: number, invalid: Invalid): Int32Array {
    const source = { cursor: new Cursor(section, invalid), zstd: this.#zstd };
    const indices = readIndices(source, count);
    source.cursor.expectEnd();
    return indices;
  }
}

export async function loadUnpacker(): Promise<Unpacker> {
  return new Unpacker(await host.loadZstd());
}

function checkTotals(matrix: PackedMatrix, index: RandomAccess, groups: RandomAccess, invalid: Invalid): void {
  let stored = 0;
  let byteLength = 0;
  for (const { count, end } of readIndex(index, matrix.shape[0], invalid)) {
    stored += count;
    byteLength = end;
  }
  if (byteLength !== groups.byteLength) {
    throw invalid(`the index lists ${formatCount(byteLength)} bytes of groups, not ${formatCount(groups.byteLength)}`);
  }
  if (stored > matrix.entries || stored * (matrix.symmetry === "general" ? 1 : 2) < matrix.entries) {
    throw invalid(`the groups store ${formatCount(stored)} entries, which cannot make ${formatCount(matrix.entries)}`);
  }
}
