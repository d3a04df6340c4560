import type { Zstd } from "../../core/zstd.js";
import { piecesOf } from "../../read/packed/frames.js";
import type { Forced } from "./filters/choices.js";
import { encodePiece, varint } from "./pieces.js";

/** Filtered data before its final compression, so that filters can be compared cheaply. */
export interface Draft {
  /** Varints, and the content of frames. */
  parts: (number | Uint8Array)[];
  /** An estimate of the stored size, in bytes. */
  size: number;
}

/** The codec and level with which the sizes of drafts are estimated, and the choices that are not open. */
export interface Trial {
  zstd: Zstd;
  level: number;
  forced: Forced;
}

export function draftFrames(content: Uint8Array, { zstd, level }: Trial): Draft {
  let size = 0;
  for (const piece of piecesOf(content)) size += encodePiece(piece, level, zstd).length;
  return { parts: size === 0 ? [] : [content], size };
}

/** Varints and drafts, one after another. */
export function join(...items: (number | Draft)[]): Draft {
  const drafts = items.map((item) => (typeof item === "number" ? { parts: [item], size: varint(item).length } : item));
  return { parts: drafts.flatMap(({ parts }) => parts), size: drafts.reduce((sum, { size }) => sum + size, 0) };
}

/** Drafts each choice and keeps the smallest, or the first of several as small. */
export function smallest<Choice>(choices: readonly Choice[], draft: (choice: Choice) => Draft): Draft {
  let best = draft(choices[0]);
  for (const choice of choices.slice(1)) {
    const next = draft(choice);
    if (next.size < best.size) best = next;
  }
  return best;
}
