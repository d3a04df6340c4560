// HDF5's datatypes. The library hands out every number in little-endian order.
import type { Metadata } from "h5wasm";
import { type Dtype, parseDtype } from "../arrays/dtype.js";
import { decodeLine } from "../text/lines.js";
import type { Hdf5Module } from "./library.js";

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

/** Whether `textOfItem` can show an item of this type. */
export function isPrintable(type: Metadata): boolean {
  if (type.type === TYPE_CLASS.sequence) return type.vlen_type?.type === TYPE_CLASS.string && type.vlen_type.size === 1;
  return type.type === TYPE_CLASS.string || /^([iu]\d|f4|f8|b1)$/.test(dtypeOfType(type)?.code ?? "");
}

/** A string, or the digits of a number. `item` lies in the library's memory, as does any text that it points to. */
export function textOfItem(item: Buffer, type: Metadata, { HEAPU8 }: Hdf5Module): string {
  const heap = (): Buffer => Buffer.from(HEAPU8.buffer);
  if (type.type === TYPE_CLASS.sequence) {
    const [length, address] = [item.readUInt32LE(0), item.readUInt32LE(4)];
    return decodeLine(heap(), address, address + length);
  }
  if (type.type === TYPE_CLASS.string && type.vlen) {
    const address = item.readUInt32LE(0);
    return address === 0 ? "" : decodeLine(heap(), address, HEAPU8.indexOf(0, address));
  }
  if (type.type === TYPE_CLASS.string) {
    const end = item.indexOf(0);
    const text = decodeLine(item, 0, end < 0 ? item.length : end);
    return type.strpad === PADDED_WITH_SPACES ? text.trimEnd() : text;
  }
  if (type.type === TYPE_CLASS.float) return String(type.size === 4 ? item.readFloatLE() : item.readDoubleLE());
  if (type.size === 8) return String(type.signed ? item.readBigInt64LE() : item.readBigUInt64LE());
  return String(type.signed ? item.readIntLE(0, type.size) : item.readUIntLE(0, type.size));
}

const PADDED_WITH_SPACES = 2;
