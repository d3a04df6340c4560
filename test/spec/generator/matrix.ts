// What a file holds (FORMAT.md 4 and 6), the keys and sections that both profiles share, and what a reader must find.
import { createHash } from "node:crypto";
import type { ScalarType, Shape, Symmetry } from "../../../src/core/kinds.js";
import type { Bytes, Draft } from "./container.js";
import { bitsOf, type Given, hexOf, negated, numbersPerValue, textOf } from "./values.js";

export type GivenEntry = [row: number, col: number, ...value: Given[]];

export interface Entry {
  row: number;
  col: number;
  /** None for a pattern, and two for a complex type. */
  bits: bigint[];
}

export interface Attachment {
  name: string;
  content: Uint8Array;
  /** Set if the content is a .damn file. */
  matrix?: Matrix;
}

export interface Matrix {
  shape: Shape;
  symmetry: Symmetry;
  scalarType: ScalarType;
  /** The stored entries, in stored order. */
  stored: Entry[];
  /** p, and then q unless the matrix is square. */
  permutation?: number[];
  dense?: boolean;
  comments?: string;
  attachments?: Attachment[];
}

/** The JSON beside a valid file. */
export interface Expected {
  shape: Shape;
  symmetry: Symmetry;
  scalarType: ScalarType;
  entries: [row: number, col: number, value: string, bits: string][];
  comments: string;
  attachments: (
    | { name: string; kind: "bytes"; size: number; sha256: string }
    | { name: string; kind: "matrix"; matrix: Expected }
  )[];
}

export const byRows = (a: Entry, b: Entry): number => a.row - b.row || a.col - b.col;

/** General and float64 unless `keys` say otherwise. An entry without a value gets one that few others have. */
export function matrixOf(shape: Shape, entries: GivenEntry[], keys: Partial<Matrix> = {}): Matrix {
  const { scalarType = "float64" } = keys;
  const stored = entries.map(([row, col, ...value], k) => ({
    row,
    col,
    bits: Array.from({ length: numbersPerValue(scalarType) }, (_, half) =>
      bitsOf(value[half] ?? (k + half + 1) * (k % 3 === 2 ? -1 : 1), scalarType),
    ),
  }));
  return { shape, symmetry: "general", scalarType, stored: stored.sort(byRows), ...keys };
}

/** The positions of a shape for which `holds` is true. */
export function cellsWhere([rows, cols]: Shape, holds: (row: number, col: number) => boolean): GivenEntry[] {
  const cells = Array.from({ length: rows * cols }, (_, k): GivenEntry => [Math.floor(k / cols), k % cols]);
  return cells.filter(([row, col]) => holds(row, col));
}

/** Both triangles, in the original order. */
function wholeMatrix({ shape: [rows, cols], symmetry, scalarType, stored, permutation }: Matrix): Entry[] {
  const flips = (half: number): boolean => symmetry === "skew-symmetric" || (symmetry === "hermitian" && half === 1);
  const mirrored = stored
    .filter(({ row, col }) => symmetry !== "general" && row !== col)
    .map(({ row, col, bits }) => ({
      row: col,
      col: row,
      bits: bits.map((number, half) => (flips(half) ? negated(number, scalarType) : number)),
    }));
  const qStart = rows === cols ? 0 : rows;
  return [...stored, ...mirrored]
    .map(({ row, col, bits }) => ({ row: permutation?.[row] ?? row, col: permutation?.[qStart + col] ?? col, bits }))
    .sort(byRows);
}

export function expectedOf(matrix: Matrix): Expected {
  const { shape, symmetry, scalarType, comments = "", attachments = [] } = matrix;
  return {
    shape,
    symmetry,
    scalarType,
    entries: wholeMatrix(matrix).map(({ row, col, bits }) => [
      row,
      col,
      bits.map((number) => textOf(number, scalarType)).join(" ") || "1",
      bits.map((number) => hexOf(number, scalarType)).join(" "),
    ]),
    comments,
    attachments: attachments.map(({ name, content, matrix }) =>
      matrix
        ? { name, kind: "matrix", matrix: expectedOf(matrix) }
        : { name, kind: "bytes", size: content.length, sha256: createHash("sha256").update(content).digest("hex") },
    ),
  };
}

const bandwidthOf = (entries: Entry[]): number =>
  entries.reduce((widest, { row, col }) => Math.max(widest, Math.abs(col - row)), 0);

export const narrowestWidth = (bandwidth: number): number => [8, 16].find((bits) => bandwidth < 2 ** (bits - 1)) ?? 32;

/** How a profile stores comments and attached bytes, and a permutation. */
interface Coding {
  content(bytes: Uint8Array): Bytes;
  permutation(indices: number[]): Bytes;
}

/** All of a file but its entries. */
export function draftAround(matrix: Matrix, coding: Coding): Draft {
  const { shape, symmetry, scalarType, stored, permutation, dense, comments, attachments } = matrix;
  const sections: Draft["sections"] = {};
  const store = (section: string, content: Uint8Array, asItIs = false) => {
    sections[section] = asItIs ? content : coding.content(content);
    return { section, size: content.length };
  };
  if (permutation) sections.order = coding.permutation(permutation);
  const whole = wholeMatrix(matrix);
  const header = {
    features: [],
    writer: "conformance",
    shape,
    entries: whole.length,
    symmetry,
    scalarType,
    indexWidth: narrowestWidth(bandwidthOf(stored)),
    bandwidth: bandwidthOf(stored),
    originalBandwidth: bandwidthOf(whole),
    permutation: permutation ? { method: "given", section: "order" } : null,
    compression: null,
    parts: [],
    dense,
    comments: comments === undefined ? undefined : store("comments", Buffer.from(comments)),
    attachments: attachments?.map(({ name, content, matrix }, k) => ({
      name,
      kind: matrix ? "matrix" : "bytes",
      ...store(`attached${k}`, content, matrix !== undefined),
    })),
  };
  return { header, sections };
}
