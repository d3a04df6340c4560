// Writes the sections of the packed profile (spec/PACKED.md).

import { type ByteSequence, discard, uninitialised } from "../../core/bytes.js";
import type { ScalarType } from "../../core/kinds.js";
import { FRAME_BYTES } from "../../core/zstd.js";
import type { Batch } from "../../entries/batch.js";
import { Spool } from "../../host/node/spool.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { Matrix } from "../../matrix/matrix.js";
import { piecesOf } from "../../read/packed/frames.js";
import { indexRecord } from "../../read/packed/group-index.js";
import { INDEX_RUN } from "../../read/packed/indices.js";
import { Crew } from "./crew.js";
import { cutGroups, GROUP_ENTRIES } from "./cut.js";
import type { Draft } from "./draft.js";
import type { Forced } from "./filters/choices.js";
import { runsOf } from "./filters/indices.js";
import { varint } from "./pieces.js";
import { chooseFilters } from "./trials.js";

export interface PackedEntries {
  index: Spool;
  groups: Spool;
}

// Below these, starting a thread takes longer than the work, and no job holds up the event loop for long.
const THREADED_ENTRIES = 1 << 15;
const THREADED_BYTES = 1 << 18;
/** A thread's own heap and its codec. */
const THREAD_MEMORY = 48 * 2 ** 20;
/** What a thread needs for each entry of a group, with the caller's copy and garbage that is not yet collected. */
const ENTRY_MEMORY = 160;

/** Leaves the entries as they are. Their values must be exact in `scalarType`. */
export async function packEntries(
  { entries, symmetry }: Pick<Matrix, "symmetry" | "entries">,
  scalarType: ScalarType,
  level: number,
  workspace: Workspace,
  forced: Forced = {},
): Promise<PackedEntries> {
  const { groupEntries = GROUP_ENTRIES } = forced;
  const largest = Math.min(entries.count, groupEntries);
  const threads = entries.count < THREADED_ENTRIES ? 0 : affordableThreads(largest * ENTRY_MEMORY, workspace);
  const crew = new Crew(threads, { level, forced }, entries.count, workspace);
  const packGroup = async (group: Batch) => {
    const { rows } = group;
    const extent = { firstRow: rows[0], rowCount: rows[rows.length - 1] - rows[0] + 1, count: rows.length };
    const draft = await chooseFilters(group, symmetry, scalarType, crew);
    discard(rows);
    return { extent, parts: await compress(draft, crew) };
  };
  const packed = { index: new Spool(workspace), groups: new Spool(workspace) };
  await crew.workThrough(cutGroups(entries, groupEntries), Math.max(1, threads), packGroup, ({ extent, parts }) => {
    const start = packed.groups.byteLength;
    for (const part of parts) packed.groups.append(part);
    packed.index.append(indexRecord(extent, packed.groups.byteLength - start));
    crew.done += extent.count;
  });
  return packed;
}

/** Comments or an attachment as frames. */
export async function packBytes(bytes: ByteSequence, level: number, workspace: Workspace): Promise<Spool> {
  const threads = bytes.byteLength < THREADED_BYTES ? 0 : affordableThreads(0, workspace);
  const crew = new Crew(threads, { level, forced: {} }, Math.ceil(bytes.byteLength / FRAME_BYTES), workspace);
  const packed = new Spool(workspace);
  const packPiece = (piece: Uint8Array) => crew.run("encodePiece", piece, level);
  await crew.workThrough(wholePieces(bytes), 2 * threads + 1, packPiece, (stored) => {
    packed.append(stored);
    crew.done++;
  });
  return packed;
}

/** The section of a permutation. */
export async function packIndices(indices: Int32Array, level: number, workspace: Workspace): Promise<Spool> {
  const threads = indices.length < THREADED_ENTRIES ? 0 : affordableThreads(INDEX_RUN * ENTRY_MEMORY, workspace);
  const crew = new Crew(threads, { level, forced: {} }, Math.ceil(indices.length / INDEX_RUN), workspace);
  const packed = new Spool(workspace);
  const packRun = async (run: Int32Array) => compress(await crew.run("draftIndices", run), crew);
  await crew.workThrough(runsOf(indices), threads + 1, packRun, (parts) => {
    for (const part of parts) packed.append(part);
    crew.done++;
  });
  return packed;
}

/** The entries themselves may fill half the budget, so the threads share what is left beside Node itself. */
function affordableThreads(jobMemory: number, { threads, maxMemory }: Workspace): number {
  return Math.max(1, Math.min(threads, Math.floor((0.4 * maxMemory) / (THREAD_MEMORY + jobMemory))));
}

function compress({ parts }: Draft, crew: Crew): Promise<Uint8Array[]> {
  return Promise.all(
    parts.flatMap((part): (Uint8Array | Promise<Uint8Array>)[] => {
      if (typeof part === "number") return [varint(part)];
      return Array.from(piecesOf(part), (piece) => crew.run("encodePiece", piece.slice(), crew.settings.level));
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
