// HDF5's datatypes. The library hands out every number in little-endian order.
import type { Metadata } from "h5wasm";
import { type Dtype, parseDtype } from "../arrays/dtype.js";
import { decodeLine, SPACE } from "../text/lines.js";

/** The values of H5T_class_t. */
export const TYPE_CLASS = {
  integer: 0,
  float: 1,
  string: 3,
  bitfield: 4,
  compound: 6,
  reference: 7,
  enum: 8,
  sequence: 9,
  complex: 11,
} as const;

/** H5T_STR_SPACEPAD. */
const PADDED_WITH_SPACES = 2;

/** Undefined for a type that is no number. */
export function dtypeOfType({ type, size, signed, enum_type, compound_type }: Metadata): Dtype | undefined {
  switch (type) {
    case TYPE_CLASS.integer:
      return parseDtype(`${signed ? "i" : "u"}${size}`);
    case TYPE_CLASS.float:
      return parseDtype(`f${size}`);
    case TYPE_CLASS.complex:
      return parseDtype(`c${size}`);
    // PyTables and h5py store booleans in these two ways.
    case TYPE_CLASS.bitfield:
      return parseDtype(`b${size}`);
    case TYPE_CLASS.enum:
      return enum_type?.nmembers === 2 && enum_type.members.TRUE === 1 ? parseDtype(`b${size}`) : undefined;
    case TYPE_CLASS.compound: {
      const members = compound_type?.members ?? [];
      const isPair = /^(r,i|real,imag)$/.test(members.map(({ name }) => name).join());
      const isPacked = members.every(
        (part, index) => part.type === TYPE_CLASS.float && 2 * part.size === size && part.offset === index * part.size,
      );
      return isPair && isPacked ? parseDtype(`c${size}`) : undefined;
    }
    default:
      return undefined;
  }
}

/** Whether reading items of this type allocates memory in the library, which must be reclaimed. */
export function holdsPointers({ type, vlen, compound_type }: Metadata): boolean {
  return vlen || type === TYPE_CLASS.sequence || (compound_type?.members.some(holdsPointers) ?? false);
}

/** Whether `printItems` can show items of this type. */
export function isPrintable(type: Metadata): boolean {
  if (type.type === TYPE_CLASS.sequence) return type.vlen_type?.type === TYPE_CLASS.string && type.vlen_type.size === 1;
  return type.type === TYPE_CLASS.string || /^([iu]\d|f4|f8|b1)$/.test(dtypeOfType(type)?.code ?? "");
}

/**
 * Items as a piece of a `TextColumn`: strings as they are, and numbers as their digits. `items` lie `stride` bytes apart,
 * and any text that they point to lies in `heap`.
 */
export function printItems(items: Uint8Array, stride: number, type: Metadata, heap: Uint8Array): Uint8Array {
  const view = Buffer.from(items.buffer, items.byteOffset, items.length);
  const count = Math.ceil(items.length / stride);
  if (type.type !== TYPE_CLASS.string && type.type !== TYPE_CLASS.sequence) {
    return Buffer.from(Array.from({ length: count }, (_, k) => `${numberAt(view, k * stride, type)}\0`).join(""));
  }
  const source = holdsPointers(type) ? heap : items;
  const [starts, stops] = [new Uint32Array(count), new Uint32Array(count)];
  let length = 0;
  for (let k = 0, at = 0; k < count; k++, at += stride) {
    let [start, limit] = [at, at + type.size];
    if (type.vlen) {
      start = view.readUInt32LE(at);
      limit = start === 0 ? 0 : heap.length;
    } else if (type.type === TYPE_CLASS.sequence) {
      start = view.readUInt32LE(at + 4);
      limit = start + view.readUInt32LE(at);
    }
    let stop = start;
    while (stop < limit && source[stop] > 0) stop++;
    if (type.strpad === PADDED_WITH_SPACES && !type.vlen) while (stop > start && source[stop - 1] === SPACE) stop--;
    starts[k] = start;
    stops[k] = stop;
    length += stop - start + 1;
  }
  const texts = new Uint8Array(length);
  for (let k = 0, to = 0; k < count; k++, to++) {
    for (let from = starts[k]; from < stops[k]; from++) texts[to++] = source[from];
  }
  return texts;
}

/** The texts in a piece of a `TextColumn`. */
export function splitTexts({ buffer, byteOffset, length }: Uint8Array): string[] {
  return decodeLine(Buffer.from(buffer, byteOffset, length - 1)).split("\0");
}

function numberAt(items: Buffer, at: number, { type, size, signed }: Metadata): number | bigint {
  if (type === TYPE_CLASS.float) return size === 4 ? items.readFloatLE(at) : items.readDoubleLE(at);
  if (size === 8) return signed ? items.readBigInt64LE(at) : items.readBigUInt64LE(at);
  return signed ? items.readIntLE(at, size) : items.readUIntLE(at, size);
}
