// Sections of the packed profile, assembled as spec/PACKED.md describes them, without the writer.
import { createHash } from "node:crypto";
import { bytesOf, type RandomAccess } from "../../src/core/bytes.js";
import type { ScalarType } from "../../src/core/kinds.js";
import type { Batch } from "../../src/entries/batch.js";
import { loadUnpacker, type PackedMatrix } from "../../src/read/packed/unpack.js";
import * as blocks from "../spec/generator/blocks.js";

/** What the unpacker throws in these tests. Any other error is a crash. */
export class Refusal extends Error {}
export const refuse = (problem: string): Error => new Refusal(problem);

export function section(content: ArrayLike<number>): RandomAccess {
  const bytes = Uint8Array.from(content);
  return {
    byteLength: bytes.length,
    readInto(target, offset) {
      if (offset + target.length > bytes.length) throw new RangeError("a read goes beyond the section");
      target.set(bytes.subarray(offset, offset + target.length));
    },
  };
}

/** Bytes that do not compress, the same on every run. */
export function noise(length: number): Uint8Array {
  return new Uint8Array(createHash("shake128", { outputLength: length }).digest());
}

export const { varint, frames: raw } = blocks;
export const numbers = (...list: number[]): number[] => blocks.numbers(list);

export type IndexRecord = [firstRow: number, rowCount: number, count: number, length: number];

export function indexOf(...records: IndexRecord[]): Uint8Array {
  return bytesOf(Uint32Array.from(records.flat()));
}

/** The blocks of the group in the spec's example, in order. */
export const EXAMPLE = {
  byColumns: [1],
  folded: [1],
  cells: [5],
  lines: [3],
  skips: numbers(0, 0, 1),
  predictor: [0],
  joined: [1],
  residuals: numbers(1, 1, 0, 1, 2, 0, 1, 0),
  sides: numbers(0, 2),
  codes: numbers(0, 3, 0, 0, 10, 5),
  heads: numbers(3, 11, 2),
  tails: numbers(25, 1235, 0),
  corrections: numbers(1),
  relative: [0],
  flips: raw([0x20]),
};

export function exampleGroup(changes: Partial<typeof EXAMPLE> = {}): number[] {
  return Object.values({ ...EXAMPLE, ...changes }).flat();
}

export function exampleMatrix(scalarType: ScalarType = "float64"): PackedMatrix {
  return { shape: [4, 4], symmetry: "general", scalarType, entries: 6 };
}

const unpacker = await loadUnpacker();

export function unpackAll(matrix: PackedMatrix, index: ArrayLike<number>, groups: ArrayLike<number>): Batch[] {
  return [...unpacker.batches(matrix, section(index), section(groups), 0, matrix.shape[0], refuse)];
}
