// The small numbers by which a group names its choices (spec/PACKED.md, 3 to 5).

export const PREDICTORS = ["diagonal", "first", "parallel"] as const;
export type Predictor = (typeof PREDICTORS)[number];

/** Which entries a folded cell off the diagonal stands for. */
export const PAIR = 0;
export const LOWER = 1;
export const UPPER = 2;

/** The low two bits of a code. The rest is a distance, with 0 for the last one used, or the number of a key. */
export const LITERAL = 0;
export const COPY = 1;
export const ADJUST = 2;
export const RECALL = 3;

/** Positions in the order of a walk: by row and then column, or by column and then row. */
export interface Cells {
  rows: Int32Array;
  cols: Int32Array;
}
