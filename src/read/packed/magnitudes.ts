// Every real number, integer or half of a complex number as a sign and a magnitude of up to 63 bits.

import { bytesOf } from "../../core/bytes.js";
import { SCALAR_TYPES, type ScalarType } from "../../core/kinds.js";
import { decodeValues } from "../../entries/scalars.js";

/** The type of a value, or of each half of a complex one. */
export interface Component {
  type: ScalarType;
  bits: number;
  integer: boolean;
  /** How many make a value. */
  count: number;
}

export function componentOf(scalarType: ScalarType): Component {
  const { field, bytes } = SCALAR_TYPES[scalarType];
  const integer = field === "integer";
  if (field !== "complex") return { type: scalarType, bits: 8 * bytes, integer, count: field === "pattern" ? 0 : 1 };
  return { type: bytes === 8 ? "float32" : "float64", bits: 4 * bytes, integer, count: 2 };
}

export const SIGN = 1 << 31;
const UNSIGNED = { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array };

export function unsignedType(bits: number): (typeof UNSIGNED)[keyof typeof UNSIGNED] {
  return UNSIGNED[bits as keyof typeof UNSIGNED];
}

/** From words with the sign in bit 63 and the magnitude below it, to those of a batch. */
export function fromSignMagnitude(words: Uint32Array, { type, bits, integer }: Component): Uint32Array {
  if (bits === 64) return integer ? negateNegatives(words) : words;
  const codes = new (unsignedType(bits))(words.length / 2);
  const sign = 1 << (bits - 1);
  for (let at = 0; at < codes.length; at++) {
    const magnitude = words[2 * at];
    codes[at] = words[2 * at + 1] === 0 ? magnitude : sign | (integer ? -magnitude : magnitude);
  }
  return decodeValues(bytesOf(codes), type);
}

/** Negates the low 63 bits of each negative int64, which is its own inverse. */
export function negateNegatives(words: Uint32Array): Uint32Array {
  for (let at = 0; at < words.length; at += 2) {
    if ((words[at + 1] & SIGN) === 0) continue;
    words[at + 1] = SIGN | (~words[at + 1] + (words[at] === 0 ? 1 : 0));
    words[at] = -words[at];
  }
  return words;
}
