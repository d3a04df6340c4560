// What a writer may choose for each group. Every choice is made by trial unless it is forced.
import type { Predictor } from "../../../read/packed/codes.js";

/** The encoder's ways to find an earlier value that predicts the next. */
export const STRATEGIES = ["near", "exact", "table"] as const;
export type Strategy = (typeof STRATEGIES)[number];

export interface Filters {
  /** The most entries in a group. */
  groupEntries: number;
  byColumns: boolean;
  folded: boolean;
  predictor: Predictor;
  /** The pattern is one list of numbers, not three. */
  joined: boolean;
  strategy: Strategy;
  /** Whether float64 values that have a short decimal form use it. */
  decimals: boolean;
  /** Signs are coded as changes from those of the sources. */
  relativeSigns: boolean;
}

/** For tests and conformance files, which must reach every filter. */
export type Forced = Partial<Filters>;

export const BOTH = [false, true] as const;

export function candidates<T>(forced: T | undefined, all: readonly T[]): readonly T[] {
  return forced === undefined ? all : [forced];
}
