import type { Shape, Symmetry } from "../core/kinds.js";

export type Vector = Float64Array | Float32Array;

export type Complex = readonly [re: number, im: number];

/** The original index of each stored row and column. */
export interface Order {
  rows: Int32Array;
  cols: Int32Array;
}

/** y ← α · op(S) · x + βy, with every option checked and every default filled in. */
export interface Product {
  alpha: Complex;
  beta: Complex;
  /** Only for a general matrix: the transpose of any other is the matrix itself, negated or conjugated. */
  transposed: boolean;
  conjugate: boolean;
  /** Null if x and y are in stored order. */
  order: Order | null;
  threads: number;
}

/** What the back ends have in common. x and y have one type and the right lengths, and lie apart. */
export interface Engine {
  multiply(x: Vector, y: Vector, product: Product): void;
}

/** Stored entries in memory, with float64 values. */
export interface Csr {
  shape: Shape;
  symmetry: Symmetry;
  field: "pattern" | "real" | "complex";
  rowptr: Int32Array;
  colids: Int32Array;
  /** Interleaved if complex; empty for a pattern. */
  values: Float64Array;
}
