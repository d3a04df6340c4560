import { viewAs } from "../../core/bytes.js";
import type { ScalarType } from "../../core/kinds.js";
import { decodeValues } from "../../entries/scalars.js";

/** The type of the items of a binary array, in the terms of NumPy. */
export interface Dtype {
  /** The kind and the size, such as "f8". */
  code: string;
  bytes: number;
  bigEndian: boolean;
  /** The narrowest type here that holds its values. Only uint64 has some that do not fit. */
  scalarType: ScalarType;
}

const READ_AS: Record<string, ScalarType> = {
  b1: "int8",
  i1: "int8",
  i2: "int16",
  i4: "int32",
  i8: "int64",
  u1: "int16",
  u2: "int32",
  u4: "int64",
  u8: "int64",
  f2: "float16",
  f4: "float32",
  f8: "float64",
  c8: "complex[float32]",
  c16: "complex[float64]",
};

const UNSIGNED = { b1: Uint8Array, u1: Uint8Array, u2: Uint16Array, u4: Uint32Array };

/** Undefined unless `descr`, such as "<f8", is a numeric type that can be read exactly. */
export function parseDtype(descr: string): Dtype | undefined {
  const [, order, code, bytes] = /^([<>|=]?)([biufc](\d+))$/.exec(descr) ?? [];
  const scalarType = READ_AS[code];
  return scalarType && { code, bytes: Number(bytes), bigEndian: order === ">", scalarType };
}

/** Swaps the bytes of big-endian items in place. */
export function toLittleEndian({ buffer, byteOffset, length }: Uint8Array, { code, bytes, bigEndian }: Dtype): void {
  const partSize = code.startsWith("c") ? bytes / 2 : bytes;
  if (!bigEndian || partSize === 1) return;
  Buffer.from(buffer, byteOffset, length)[partSize === 2 ? "swap16" : partSize === 4 ? "swap32" : "swap64"]();
}

/** The words of a batch. `bytes` must be aligned, and may be changed. */
export function decodeItems(bytes: Uint8Array, dtype: Dtype): Uint32Array {
  const { code, scalarType } = dtype;
  toLittleEndian(bytes, dtype);
  if (!(code in UNSIGNED)) return decodeValues(bytes, scalarType);
  const items = viewAs<ArrayLike<number>>(UNSIGNED[code as keyof typeof UNSIGNED], bytes);
  const words = new Uint32Array(2 * items.length);
  for (let k = 0; k < items.length; k++) words[2 * k] = code === "b1" ? Math.sign(items[k]) : items[k];
  return words;
}
