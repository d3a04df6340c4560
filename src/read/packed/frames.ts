// Bytes of a known size as pieces, each of them raw or one zstd frame.
import { uninitialised } from "../../core/bytes.js";
import { plural } from "../../core/text.js";
import { FRAME_BYTES, type Zstd } from "../../core/zstd.js";
import { type Cursor, varint } from "./cursor.js";

/** What a reader of frames works with. */
export interface Source {
  cursor: Cursor;
  zstd: Zstd;
}

const RAW = 0;
const MAGIC = 0xfd2fb528;
const RUN_BLOCK = 1;
// No frame is this short.
const TOO_SHORT_TO_SHRINK = 10;
// A smaller gain is not worth the time that every reader spends on inflating.
const LEAST_GAIN = 1 / 128;

export function* piecesOf(content: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < content.length; start += FRAME_BYTES) yield content.subarray(start, start + FRAME_BYTES);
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

export function readFrames({ cursor, zstd }: Source, size: number): Uint8Array {
  const content = uninitialised(size);
  for (const piece of piecesOf(content)) {
    const length = cursor.number("the length of a frame", FRAME_BYTES);
    if (length === RAW) {
      piece.set(cursor.take(piece.length));
      continue;
    }
    const frame = cursor.take(length);
    if (!isOneFrame(frame, piece.length) || !zstd.decompress(frame, piece)) {
      throw cursor.invalid(`a piece is not one zstd frame of ${plural(piece.length, "byte")}`);
    }
  }
  return content;
}

/** Codecs differ in what they make of further frames, large windows and cut-off ends, so none gets to see those. */
function isOneFrame(frame: Uint8Array, size: number): boolean {
  const bytes = Buffer.from(frame.buffer, frame.byteOffset, frame.length);
  if (bytes.length < 9 || bytes.readUInt32LE(0) !== MAGIC) return false;
  const descriptor = bytes[4];
  const singleSegmentWithoutDictionary = (descriptor & 0b101011) === 0b100000;
  const sizeBytes = 1 << (descriptor >> 6);
  if (!singleSegmentWithoutDictionary || bytes.length < 5 + sizeBytes) return false;
  const declared = sizeBytes === 8 ? Number(bytes.readBigUInt64LE(5)) : bytes.readUIntLE(5, sizeBytes);
  if (declared + (sizeBytes === 2 ? 256 : 0) !== size) return false;
  const checksumBytes = descriptor & 0b100;
  for (let offset = 5 + sizeBytes; offset + 3 <= bytes.length; ) {
    const block = bytes.readUIntLE(offset, 3);
    offset += 3 + (((block >> 1) & 3) === RUN_BLOCK ? 1 : block >> 3);
    if (block & 1) return offset + checksumBytes === bytes.length;
  }
  return false;
}
