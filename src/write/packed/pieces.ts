// Stores the pieces of drafts raw or as zstd frames.
import type { Zstd, ZstdJob } from "../../core/zstd.js";
import { piecesOf, RAW } from "../../read/packed/frames.js";
import type { Drafter } from "./drafter.js";
import type { Draft } from "./filters/numbers.js";
import { DEFAULT_LEVEL } from "./levels.js";

/** No frame is this short. */
const TOO_SHORT_TO_SHRINK = 10;
/** A smaller gain is not worth the time that every reader spends on inflating. */
const LEAST_GAIN = 1 / 128;
/** Up to this size, a piece is quick at any level. */
const SHORT_PIECE = 1 << 14;
/** A draft of up to this size gets the level that was asked for, whatever it gains. */
const SHORT_DRAFT = 1 << 17;
/** Where slow levels are expected to save less than this share of a draft, a middle level stands in for them. */
const LEAST_EXPECTED_GAIN = 1 / 25;
const MIDDLE_LEVEL = 7;
/** The middle level only helps pieces that level 1 has shrunk below this share. */
const MIDDLE_SHARE = 0.4;

export interface Compression extends Pick<Drafter, "threads" | "pause"> {
  zstd: Zstd;
  level: number;
}

/** `stored` is the smallest form found so far: a frame, or the content itself. */
interface Piece {
  content: Uint8Array;
  stored: Uint8Array;
}

export function varint(number: number): Uint8Array {
  const bytes = [];
  let rest = number;
  for (; rest >= 128; rest >>>= 7) bytes.push((rest & 127) | 128);
  return Uint8Array.of(...bytes, rest);
}

async function compressAll(jobs: ZstdJob[], { zstd, threads, pause }: Compression): Promise<Uint8Array[]> {
  const frames = [];
  // Enough to keep the threads busy, and little enough to notice an abort soon.
  const atOnce = zstd.compressAll ? 8 * threads : 1;
  for (let start = 0; start < jobs.length; start += atOnce) {
    await pause();
    const some = jobs.slice(start, start + atOnce);
    frames.push(
      ...(zstd.compressAll?.(some, threads) ?? some.map(({ content, level }) => zstd.compress(content, level))),
    );
  }
  return frames;
}

/** Compresses each piece at its level, and keeps the frames that are smaller than what the pieces have. */
async function improve(jobs: { piece: Piece; level: number }[], compression: Compression): Promise<void> {
  // With the longest jobs first, the threads end together.
  const effortOf = ({ content, stored }: Piece): number => Math.min(content.length, 8 * stored.length);
  const sorted = jobs.toSorted((a, b) => effortOf(b.piece) - effortOf(a.piece));
  const frames = await compressAll(
    sorted.map(({ piece, level }) => ({ content: piece.content, level })),
    compression,
  );
  for (const [at, { piece }] of sorted.entries()) {
    if (frames[at].length < Math.min(piece.stored.length, piece.content.length * (1 - LEAST_GAIN)))
      piece.stored = frames[at];
  }
}

/**
 * The level at which each piece of a draft is worth a second try, given its size at level 1. High levels take a hundred
 * times as long, and do nothing for noise, which is most of a matrix of measured values.
 */
function secondTries(pieces: Piece[], level: number): { piece: Piece; level: number }[] {
  const shareOf = ({ content, stored }: Piece): number => stored.length / content.length;
  const total = (size: (piece: Piece) => number): number => pieces.reduce((sum, piece) => sum + size(piece), 0);
  // Fitted on real matrices: the more level 1 has saved, the more of the rest a high level saves.
  const expectedGain = total((piece) => 0.4 * (1 - shareOf(piece)) ** 2 * piece.stored.length);
  const isThorough =
    level > DEFAULT_LEVEL ||
    total(({ content }) => content.length) <= SHORT_DRAFT ||
    expectedGain >= LEAST_EXPECTED_GAIN * total(({ stored }) => stored.length);
  return isThorough
    ? pieces
        .filter((piece) => shareOf(piece) < 1 || piece.content.length <= SHORT_PIECE)
        .map((piece) => ({ piece, level }))
    : pieces
        .filter((piece) => shareOf(piece) < MIDDLE_SHARE)
        .map((piece) => ({ piece, level: Math.min(level, MIDDLE_LEVEL) }));
}

/** The bytes of each draft, in parts. A raw piece is a view of its draft. */
export async function storeDrafts(drafts: Draft[], compression: Compression): Promise<Uint8Array[][]> {
  const cut = drafts.map((draft) =>
    draft.flatMap((part): (number | Piece)[] =>
      typeof part === "number" ? [part] : Array.from(piecesOf(part), (content) => ({ content, stored: content })),
    ),
  );
  const pieces = cut.map((parts) =>
    parts.filter((part): part is Piece => typeof part !== "number" && part.content.length > TOO_SHORT_TO_SHRINK),
  );
  // Level 1 often stays the best on noisy bytes, where the short matches of higher levels cost more than they save.
  await improve(
    pieces.flat().map((piece) => ({ piece, level: 1 })),
    compression,
  );
  if (compression.level > 1)
    await improve(
      pieces.flatMap((ofDraft) => secondTries(ofDraft, compression.level)),
      compression,
    );
  return cut.map((parts) =>
    parts.flatMap((part) =>
      typeof part === "number"
        ? [varint(part)]
        : [varint(part.stored === part.content ? RAW : part.stored.length), part.stored],
    ),
  );
}
