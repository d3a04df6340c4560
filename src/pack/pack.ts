// Writes the sections of the packed profile (spec/PACKED.md).
import type { Batch } from "../matrix/batch.js";
import type { ScalarType } from "../matrix/kinds.js";
import type { Matrix } from "../matrix/matrix.js";
import { type ByteSequence, discard, sequenceOf, uninitialised } from "../support/bytes.js";
import { Spool } from "../support/spool.js";
import type { Workspace } from "../support/workspace.js";
import { FRAME_BYTES } from "./codec.js";
import { Crew } from "./crew.js";
import { varint } from "./cursor.js";
import { cutGroups, GROUP_ENTRIES } from "./cut.js";
import { piecesOf } from "./frames.js";
import type { Draft } from "./group.js";
import { indexRecord } from "./group-index.js";

export { DEFAULT_LEVEL, MAX_LEVEL, MIN_LEVEL } from "./levels.js";

export interface PackedEntries {
  index: Spool;
  groups: Spool;
}

export async function packEntries(
  { entries }: Pick<Matrix, "shape" | "symmetry" | "entries" | "dense">,
  _scalarType: ScalarType,
  level: number,
  workspace: Workspace,
): Promise<PackedEntries> {
  const packed = { index: new Spool(workspace), groups: new Spool(workspace) };
  const crew = new Crew(0, entries.count, workspace);
  const packGroup = async (group: Batch): Promise<void> => {
    const { rows } = group;
    const extent = { firstRow: rows[0], rowCount: rows[rows.length - 1] - rows[0] + 1, count: rows.length };
    const start = packed.groups.byteLength;
    for (const part of await compress(await crew.run("draftGroup", group), level, crew)) packed.groups.append(part);
    packed.index.append(indexRecord(extent, packed.groups.byteLength - start));
    crew.done += extent.count;
    discard(rows);
  };
  for (const group of cutGroups(entries, GROUP_ENTRIES)) await packGroup(group);
  return packed;
}

/** Comments or an attachment as frames. */
export async function packBytes(bytes: ByteSequence, level: number, workspace: Workspace): Promise<Spool> {
  const packed = new Spool(workspace);
  const crew = new Crew(0, bytes.byteLength, workspace);
  for (const piece of wholePieces(bytes)) packed.append(await crew.run("encodePiece", piece, level));
  return packed;
}

/** The section of a permutation. */
export function packIndices(indices: Int32Array, level: number, workspace: Workspace): Promise<Spool> {
  return packBytes(sequenceOf(indices), level, workspace);
}

function compress(draft: Draft, level: number, crew: Crew): Promise<Uint8Array[]> {
  return Promise.all(
    draft.flatMap((part): (Uint8Array | Promise<Uint8Array>)[] => {
      if (typeof part === "number") return [varint(part)];
      return Array.from(piecesOf(part), (piece) => crew.run("encodePiece", piece.slice(), level));
    }),
  );
}

function* wholePieces(bytes: ByteSequence): Generator<Uint8Array> {
  let left = bytes.byteLength;
  let piece = uninitialised(Math.min(left, FRAME_BYTES));
  let filled = 0;
  for (let chunk of bytes.chunks()) {
    while (chunk.length > 0 && left > 0) {
      const part = chunk.subarray(0, piece.length - filled);
      piece.set(part, filled);
      filled += part.length;
      chunk = chunk.subarray(part.length);
      if (filled < piece.length) continue;
      left -= filled;
      yield piece;
      piece = uninitialised(Math.min(left, FRAME_BYTES));
      filled = 0;
    }
  }
}
