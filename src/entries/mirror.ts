// The mirror images of entries, under each symmetry.
import type { Field, Symmetry } from "../core/kinds.js";
import { nativeOr } from "../core/native.js";
import { type Batch, VALUE_WORDS } from "./batch.js";

const SIGN = 0x80000000;

/** Turns value `k` into that of the mirrored entry. */
export type Mirror = (values: Uint32Array, k: number) => void;

const negateInteger: Mirror = (values, k) => {
  values[2 * k + 1] = ~values[2 * k + 1] + (values[2 * k] === 0 ? 1 : 0);
  values[2 * k] = -values[2 * k];
};
const negateReal: Mirror = (values, k) => {
  values[2 * k + 1] ^= SIGN;
};
const conjugate: Mirror = (values, k) => negateReal(values, 2 * k + 1);
const negateComplex: Mirror = (values, k) => {
  negateReal(values, 2 * k);
  conjugate(values, k);
};

/** Undefined where mirroring leaves a value as it is. */
export function mirrorOf(symmetry: Symmetry, field: Field): Mirror | undefined {
  if (symmetry === "hermitian") return field === "complex" ? conjugate : undefined;
  if (symmetry !== "skew-symmetric") return undefined;
  return { pattern: undefined, integer: negateInteger, real: negateReal, complex: negateComplex }[field];
}

const foldPositions = nativeOr("foldPositions", ({ rows, cols }: Batch, _threads: number): void => {
  for (let k = 0; k < rows.length; k++) {
    // Without a branch, which a permuted matrix would mispredict half the time.
    const swap = (rows[k] ^ cols[k]) & ((rows[k] - cols[k]) >> 31);
    rows[k] ^= swap;
    cols[k] ^= swap;
  }
});

export const reachesAboveDiagonal = nativeOr("reachesAboveDiagonal", ({ rows, cols }: Batch): boolean => {
  for (let k = 0; k < rows.length; k++) if (cols[k] > rows[k]) return true;
  return false;
});

/** Moves the entries above the diagonal to their mirror images. */
export function foldToLower(batch: Batch, mirror: Mirror | undefined, threads = 1): void {
  const { rows, cols, values } = batch;
  if (mirror !== undefined) for (let k = 0; k < rows.length; k++) if (cols[k] > rows[k]) mirror(values, k);
  foldPositions(batch, threads);
}

function isZero(values: Uint32Array, word: number, field: Field): boolean {
  return values[word] === 0 && (field === "integer" ? values[word + 1] : values[word + 1] << 1) === 0;
}

/** The position in `batch` of the first diagonal entry that is not its own mirror image, or −1. */
export function findBadDiagonal({ rows, cols, values }: Batch, symmetry: Symmetry, field: Field): number {
  if (mirrorOf(symmetry, field) === undefined) return -1;
  const words = VALUE_WORDS[field];
  for (let k = 0; k < rows.length; k++) {
    if (rows[k] !== cols[k]) continue;
    if (!isZero(values, (k + 1) * words - 2, field)) return k;
    if (symmetry === "skew-symmetric" && !isZero(values, k * words, field)) return k;
  }
  return -1;
}

/** The position in a batch of integers of the first one whose negative does not fit in `bits`, or −1. */
export function findLowestInteger({ values }: Batch, bits: number): number {
  const [low, high] = new Uint32Array(BigInt64Array.of(-(2n ** BigInt(bits - 1))).buffer);
  for (let word = 0; word < values.length; word += 2) {
    if (values[word] === low && values[word + 1] === high) return word / 2;
  }
  return -1;
}
