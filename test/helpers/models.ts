// Matrices as plain lists, with their own answers. Nothing here uses the product's code.
import { Random } from "../../bench/workloads/random.js";
import type { Field, Shape, Symmetry } from "../../src/core/kinds.js";

export type Value = (number | bigint)[];
export type Position = [row: number, col: number];

export interface Pattern {
  shape: Shape;
  positions: Position[];
}

export interface Model {
  shape: Shape;
  field: Field;
  symmetry: Symmetry;
  /** No position twice, and only one of two mirror images. */
  entries: [...Position, Value][];
}

/** Every field with every symmetry that Matrix Market allows it. */
export const KINDS: [Field, Symmetry][] = [
  ...(["real", "integer", "complex"] as const).flatMap((field) =>
    (["general", "symmetric", "skew-symmetric"] as const).map((symmetry): [Field, Symmetry] => [field, symmetry]),
  ),
  ["complex", "hermitian"],
  ["pattern", "general"],
  ["pattern", "symmetric"],
];

const REAL_EDGES = [
  [0, -0, Number.NaN, Infinity, -Infinity, 5e-324, -2.2250738585072014e-308, Number.MAX_VALUE],
  [2 ** 53, 2 ** 53 + 2, 0.1, 1 / 3, 1e21, 1e-7, 9007199254740993e5, 3.4028234663852886e38],
].flat();
const INTEGER_EDGES = [7n, 15n, 31n, 53n, 63n].flatMap((bits) => [2n ** bits - 1n, 1n - 2n ** bits, 0n]);

/** Values that any order of summing multiplies to within rounding. */
function mildValue(field: Field, random: Random): Value {
  if (field === "integer") return [BigInt(random.below(2001) - 1000)];
  return Array.from({ length: { pattern: 0, real: 1, complex: 2 }[field] }, () => 2 * random.fraction() - 1);
}

export function edgeValue(field: Field, random: Random): Value {
  const edges = field === "integer" ? INTEGER_EDGES : REAL_EDGES;
  return mildValue(field, random).map((part) => (random.below(2) ? part : edges[random.below(edges.length)]));
}

function mirrored(value: Value, symmetry: Symmetry): Value {
  if (symmetry === "skew-symmetric") return value.map((part) => -part);
  return symmetry === "hermitian" ? [value[0], -value[1]] : value;
}

/** With a symmetry, the pattern is made square and symmetric. */
export function modelOf(
  { shape, positions }: Pattern,
  [field, symmetry]: [Field, Symmetry],
  makeValue = mildValue,
): Model {
  const random = new Random(positions.length);
  const byPosition = new Map<string, Model["entries"][number]>();
  for (const [i, j] of positions) {
    if (i === j && symmetry === "skew-symmetric") continue;
    const [row, col] = symmetry === "general" || i >= j ? [i, j] : [j, i];
    const value = makeValue(field, random);
    if (i === j && symmetry === "hermitian") value[1] = 0;
    byPosition.set(`${row} ${col}`, [row, col, value]);
  }
  const side = Math.max(...shape);
  return { shape: symmetry === "general" ? shape : [side, side], field, symmetry, entries: [...byPosition.values()] };
}

export function textOf({ shape, field, symmetry, entries }: Model): string {
  const spell = (part: number | bigint) => (Object.is(part, -0) ? "-0" : String(part));
  const lines = entries.map(([row, col, value]) => [row + 1, col + 1, ...value.map(spell)].join(" "));
  const head = [`%%MatrixMarket matrix coordinate ${field} ${symmetry}`, [...shape, entries.length].join(" ")];
  return [...head, ...lines, ""].join("\n");
}

/** Both triangles, by row and then column. */
export function allEntries({ symmetry, entries }: Model): Model["entries"] {
  const mirrors = entries
    .filter(([row, col]) => symmetry !== "general" && row !== col)
    .map(([row, col, value]): Model["entries"][number] => [col, row, mirrored(value, symmetry)]);
  return [...entries, ...mirrors].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

interface CsrLike {
  shape: readonly number[];
  rowptr: ArrayLike<number>;
  colids: ArrayLike<number>;
  values: ArrayLike<number | bigint>;
}

/** The entries of CSR arrays in the form of `allEntries`. */
export function entriesOfCsr({ rowptr, colids, values }: CsrLike, field: Field): Model["entries"] {
  const lanes = { pattern: 0, integer: 1, real: 1, complex: 2 }[field];
  const entries: Model["entries"] = [];
  for (let row = 0; row + 1 < rowptr.length; row++) {
    for (let k = rowptr[row]; k < rowptr[row + 1]; k++) {
      const value = Array.from({ length: lanes }, (_, lane) => values[k * lanes + lane]);
      entries.push([row, colids[k], field === "integer" ? value.map(BigInt) : value]);
    }
  }
  return entries;
}

/** The first entry in which two lists differ, telling −0 from 0. Far quicker than `toEqual` on long lists. */
export function firstDifference(actual: Model["entries"], expected: Model["entries"]) {
  for (let k = 0; k < Math.max(actual.length, expected.length); k++) {
    const [a, b] = [actual[k]?.flat() ?? [], expected[k]?.flat() ?? []];
    if (a.length !== b.length || a.some((part, at) => !Object.is(part, b[at]))) return { actual: a, expected: b };
  }
  return undefined;
}

export function csrOf(model: Model) {
  const entries = allEntries(model);
  const rowptr = new Int32Array(model.shape[0] + 1);
  for (const [row] of entries) rowptr[row + 1]++;
  for (let row = 1; row < rowptr.length; row++) rowptr[row] += rowptr[row - 1];
  const values = entries.flatMap(([, , value]) => (model.field === "pattern" ? [1] : value));
  return { shape: model.shape, rowptr, colids: Int32Array.from(entries, ([, col]) => col), values };
}

export function randomVector(length: number, seed = 1): Float64Array {
  const random = new Random(seed);
  return Float64Array.from({ length }, () => 2 * random.fraction() - 1);
}

/** The largest error of `y` as Ax, Aᵀx or Aᴴx, relative to the sum of the magnitudes of its terms. */
export function productError(
  { rowptr, colids, values }: CsrLike,
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  transpose: boolean | "conjugate" = false,
): number {
  const isComplex = values.length > colids.length;
  const [sums, scales] = [new Float64Array(y.length), new Float64Array(y.length)];
  const add = (at: number, term: number) => {
    sums[at] += term;
    scales[at] += Math.abs(term);
  };
  for (let row = 0; row + 1 < rowptr.length; row++) {
    for (let k = rowptr[row]; k < rowptr[row + 1]; k++) {
      const from = transpose ? row : colids[k];
      const to = transpose ? colids[k] : row;
      if (!isComplex) {
        add(to, Number(values[k]) * x[from]);
        continue;
      }
      const [re, im] = [Number(values[2 * k]), Number(values[2 * k + 1]) * (transpose === "conjugate" ? -1 : 1)];
      add(2 * to, re * x[2 * from]);
      add(2 * to, -im * x[2 * from + 1]);
      add(2 * to + 1, re * x[2 * from + 1]);
      add(2 * to + 1, im * x[2 * from]);
    }
  }
  return sums.reduce((worst, sum, at) => Math.max(worst, Math.abs(y[at] - sum) / (scales[at] || Number.MIN_VALUE)), 0);
}
