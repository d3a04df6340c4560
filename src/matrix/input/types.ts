// The forms in which `write` takes a matrix. Indices count from 0, and duplicates are summed.
import type { Metadata, Symmetry } from "../../core/kinds.js";

export type Numbers = ArrayLike<number> | ArrayLike<bigint>;

interface Values {
  /** Its type becomes the scalar type. Without it the matrix is a pattern. */
  values?: Numbers | null;
}

export interface MatrixFacts {
  shape: readonly number[];
  /** Whether `values` holds a real and an imaginary part for each entry. If left out, its length decides. */
  complex?: boolean;
  /** Default "general". Otherwise give one triangle, or both, which must then mirror each other exactly. */
  symmetry?: Symmetry;
  comments?: string;
  metadata?: Metadata;
  /** By relative path: bytes, text to be stored as UTF-8, or another matrix. */
  attachments?: Record<string, Uint8Array | string | MatrixInput>;
}

/** Compressed sparse rows. The columns of a row may come in any order. */
export interface CsrInput extends MatrixFacts, Values {
  rowptr: Numbers;
  colids: Numbers;
}

/** Entries in any order. */
export interface Triplets extends Values {
  rows: Numbers;
  cols: Numbers;
}

export interface TripletsInput extends MatrixFacts, Triplets {}

export interface BatchesInput extends MatrixFacts {
  /** Each batch is copied before the next is asked for, so its arrays may be used again. */
  batches: Iterable<Triplets> | AsyncIterable<Triplets>;
}

export type MatrixInput = CsrInput | TripletsInput | BatchesInput;
