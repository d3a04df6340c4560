// Stores each piece of a list of bytes raw or as one zstd frame.
import { uninitialised } from "../../core/bytes.js";
import type { Zstd } from "../../core/zstd.js";
import { RAW } from "../../read/packed/frames.js";

// No frame is this short.
const TOO_SHORT_TO_SHRINK = 10;
// A smaller gain is not worth the time that every reader spends on inflating.
const LEAST_GAIN = 1 / 128;

export function varint(number: number): Uint8Array {
  const bytes = [];
  let rest = number;
  for (; rest >= 128; rest >>>= 7) bytes.push((rest & 127) | 128);
  return Uint8Array.of(...bytes, rest);
}

/** The stored form of one piece. */
export function encodePiece(piece: Uint8Array, level: number, zstd: Zstd): Uint8Array {
  const frame = piece.length > TOO_SHORT_TO_SHRINK ? smallestFrame(piece, level, zstd) : piece;
  const shrinks = frame.length < piece.length * (1 - LEAST_GAIN);
  const [head, body] = shrinks ? [varint(frame.length), frame] : [varint(RAW), piece];
  const stored = uninitialised(head.length + body.length);
  stored.set(head);
  stored.set(body, head.length);
  return stored;
}

// Level 1 often wins on noisy bytes, where the short matches of higher levels cost more than they save.
function smallestFrame(piece: Uint8Array, level: number, zstd: Zstd): Uint8Array {
  const quick = zstd.compress(piece, 1);
  const thorough = level === 1 ? quick : zstd.compress(piece, level);
  return thorough.length < quick.length ? thorough : quick;
}
