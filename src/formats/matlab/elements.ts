// The data elements of a version 5 MAT-file: a tag with a type and a length, then the data, padded to 8 bytes.
import { type RandomAccess, readBytes } from "../../core/bytes.js";
import { DamnError } from "../../core/errors.js";
import type { Dtype } from "../arrays/dtype.js";
import type { NumberArray } from "../arrays/number-array.js";
import { dtypeOf, storedArray } from "../arrays/stored-array.js";

export const TAG_BYTES = 8;
export const HEADER_BYTES = 128;

export const ELEMENT = {
  int8: 1,
  uint8: 2,
  int32: 5,
  uint32: 6,
  double: 9,
  matrix: 14,
  compressed: 15,
  utf8: 16,
} as const;
export const ARRAY_CLASS = {
  cell: 1,
  struct: 2,
  char: 4,
  sparse: 5,
  double: 6,
  single: 7,
  uint64: 15,
  opaque: 17,
} as const;
export const ARRAY_FLAG = { logical: 0x200, complex: 0x800 } as const;

/** By the type of an element. The last three hold UTF-8, UTF-16 and UTF-32. */
const ITEM_CODES: Record<number, string> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
  16: "u1",
  17: "u2",
  18: "u4",
};

// Dimensions, names and the names of fields are read whole.
const LONGEST_DESCRIPTION = 1 << 22;

/** The file itself, or what a compressed element unpacks to. */
export interface Stream {
  bytes: RandomAccess;
  bigEndian: boolean;
  /** For messages. */
  name: string;
}

export interface Element {
  stream: Stream;
  type: number;
  /** Of the data. */
  offset: number;
  byteLength: number;
}

export function damaged({ name }: Pick<Stream, "name">, finding: string): DamnError {
  const problem = `the MAT-file is damaged (${finding}). Download or save it again.`;
  return new DamnError("INVALID_INPUT", problem, { file: name });
}

export function cutShort({ name }: Pick<Stream, "name">): DamnError {
  const problem = "the MAT-file ends within a variable, so it is truncated. Download or copy it again.";
  return new DamnError("TRUNCATED", problem, { file: name });
}

/** The elements from `start` to `stop`. `overrun` makes the error for one that does not end by then. */
export function* elementsOf(stream: Stream, start: number, stop: number, overrun: () => DamnError): Generator<Element> {
  for (let at = start; at < stop; ) {
    if (stop - at < TAG_BYTES) throw overrun();
    const tag = new DataView(readBytes(stream.bytes, at, TAG_BYTES).slice().buffer);
    const [first, second] = [0, 4].map((place) => tag.getUint32(place, !stream.bigEndian));
    // Up to 4 bytes of data can share the tag, with their length in the upper half of the type.
    if (first >>> 16 > 4) throw damaged(stream, "an element has no valid type");
    const element =
      first >>> 16 > 0
        ? { stream, type: first & 0xffff, offset: at + 4, byteLength: first >>> 16 }
        : { stream, type: first, offset: at + TAG_BYTES, byteLength: second };
    const end = element.offset + element.byteLength;
    if (end > stop) throw overrun();
    yield element;
    at = element.type === ELEMENT.compressed ? end : at + padded(end - at);
  }
}

export function padded(byteLength: number): number {
  return Math.ceil(byteLength / TAG_BYTES) * TAG_BYTES;
}

export function dtypeOfElement({ stream, type }: Element): Dtype {
  const code = ITEM_CODES[type];
  if (code === undefined) throw damaged(stream, `an element of type ${type} stands where numbers belong`);
  return dtypeOf((stream.bigEndian ? ">" : "<") + code);
}

export function numbersOf(element: Element, name: string, dtype = dtypeOfElement(element)): NumberArray {
  const length = Math.floor(element.byteLength / dtype.bytes);
  return storedArray({ name, length, dtype }, element.stream.bytes, element.offset);
}

/** All data of a short element. */
export function contentOf({ stream, offset, byteLength }: Element): Buffer {
  if (byteLength > LONGEST_DESCRIPTION) throw damaged(stream, "the description of an array is far too long");
  const bytes = Buffer.alloc(byteLength);
  stream.bytes.readInto(bytes, offset);
  return bytes;
}

/** Flags, dimensions and other short lists of 32-bit integers. */
export function wordsOf(element: Element): number[] {
  if (dtypeOfElement(element).bytes !== 4) throw damaged(element.stream, "an array has no valid description");
  const bytes = contentOf(element);
  const read = (at: number): number => (element.stream.bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at));
  return Array.from({ length: Math.floor(bytes.length / 4) }, (_, index) => read(4 * index));
}
