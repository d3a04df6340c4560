// Stretches of a file, and the bytes that were fetched of them.
import { uninitialised } from "../../core/bytes.js";
import { DamnError } from "../../core/errors.js";
import { formatBytes } from "../../core/text.js";

/** Bytes `start` to `end` − 1. */
export type Span = readonly [start: number, end: number];

export interface Piece {
  start: number;
  bytes: Uint8Array;
}

export function allocateFile(byteLength: number, file: string): Uint8Array {
  try {
    return uninitialised(byteLength);
  } catch (cause) {
    const problem = `${formatBytes(byteLength)} do not fit into one buffer. Read ranges of rows, or download the file.`;
    throw new DamnError("LIMIT_EXCEEDED", problem, { file, cause });
  }
}

/** The spans in order, without empty ones, and joined where at most `gap` bytes lie between them. */
export function joinSpans(spans: readonly Span[], gap: number): Span[] {
  const joined: [number, number][] = [];
  for (const [start, end] of spans.filter(([start, end]) => start < end).sort(([a], [b]) => a - b)) {
    const last = joined.at(-1);
    if (last !== undefined && start - last[1] <= gap) last[1] = Math.max(last[1], end);
    else joined.push([start, end]);
  }
  return joined;
}

function pieceAt(pieces: readonly Piece[], offset: number): Piece | undefined {
  return pieces.find(({ start, bytes }) => offset >= start && offset < start + bytes.length);
}

/** The span without those bytes at its ends that the pieces hold. */
export function withoutHeld(pieces: readonly Piece[], [start, end]: Span): Span {
  let [from, to] = [start, end];
  for (let piece = pieceAt(pieces, from); piece && from < to; piece = pieceAt(pieces, from)) {
    from = piece.start + piece.bytes.length;
  }
  for (let piece = pieceAt(pieces, to - 1); piece && from < to; piece = pieceAt(pieces, to - 1)) to = piece.start;
  return [from, Math.max(from, to)];
}

/** Fills `target` from `offset` on, and returns false if the pieces lack some of it. */
export function copyFromPieces(pieces: readonly Piece[], target: Uint8Array, offset: number): boolean {
  for (let done = 0; done < target.length; ) {
    const piece = pieceAt(pieces, offset + done);
    if (piece === undefined) return false;
    const from = offset + done - piece.start;
    const bytes = piece.bytes.subarray(from, from + target.length - done);
    target.set(bytes, done);
    done += bytes.length;
  }
  return true;
}

/** Whether the two have the same bytes wherever they overlap. */
export function agree(a: Piece, b: Piece): boolean {
  const end = Math.min(a.start + a.bytes.length, b.start + b.bytes.length);
  for (let at = Math.max(a.start, b.start); at < end; at++) {
    if (a.bytes[at - a.start] !== b.bytes[at - b.start]) return false;
  }
  return true;
}
