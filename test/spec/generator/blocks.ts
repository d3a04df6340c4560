// The building blocks of PACKED.md 1.
import type { Bytes } from "./container.js";
import { littleEndian } from "./values.js";

export const PIECE_BYTES = 2 ** 19;
const LONGEST_ZSTD_BLOCK = 2 ** 17;

export interface Style {
  /** Every piece is a zstd frame. */
  zstd?: boolean;
  /** Every number takes this many bytes beside its lead. */
  numberBytes?: number;
}

export function varint(number: number): number[] {
  return number < 128 ? [number] : [128 + (number % 128), ...varint(Math.floor(number / 128))];
}

/** The u for which signed(u) is `number`. */
export const unsigned = (number: number): number => (number < 0 ? -2 * number - 1 : 2 * number);

/** The blocks of a zstd frame (RFC 8878, 3.1.1.2): one for each run of equal bytes. */
export function zstdBlocks(content: Bytes): number[] {
  const blocks: number[] = [];
  for (let start = 0, stop = 0; start < content.length; start = stop) {
    while (content[stop] === content[start] && stop - start < LONGEST_ZSTD_BLOCK) stop++;
    const [type, isLast] = [stop - start > 1 ? 1 : 0, Number(stop === content.length)];
    blocks.push(...littleEndian(24, [8 * (stop - start) + 2 * type + isLast]), content[start]);
  }
  return blocks;
}

export const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];

/** A single-segment frame that declares `size` in a field of `sizeBytes`. */
export function zstdFrame(content: Bytes, size = content.length, sizeBytes = size < 256 ? 1 : 4): number[] {
  const declared = littleEndian(8 * sizeBytes, [sizeBytes === 2 ? size - 256 : size]);
  return [...ZSTD_MAGIC, 0x20 + 64 * Math.log2(sizeBytes), ...declared, ...zstdBlocks(content)];
}

export const framedPiece = (frame: number[]): number[] => [...varint(frame.length), ...frame];

export function frames(content: Bytes, { zstd }: Style = {}): number[] {
  return Array.from({ length: Math.ceil(content.length / PIECE_BYTES) }).flatMap((_, k) => {
    const piece = content.slice(k * PIECE_BYTES, (k + 1) * PIECE_BYTES);
    return zstd ? framedPiece(zstdFrame(piece)) : [0, ...piece];
  });
}

export function numbers(list: number[], style: Style = {}): number[] {
  const widthOf = (number: number): number =>
    style.numberBytes ?? (number <= 248 ? 0 : Math.ceil(number.toString(2).length / 8));
  const lists = [list.map((number) => (widthOf(number) === 0 ? number : 248 + widthOf(number)))];
  const allLong = list.filter((number) => widthOf(number) > 0);
  for (let width = 1; width <= 7; width++) {
    const long = allLong.filter((number) => widthOf(number) === width);
    for (let place = 0; place < width; place++) {
      lists.push(long.map((number) => Math.floor(number / 256 ** place) % 256));
    }
  }
  return lists.flatMap((bytes) => frames(bytes, style));
}
