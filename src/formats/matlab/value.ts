// A MATLAB value, whichever version of the MAT-file holds it. Its content is read only on request.
import type { Matrix } from "../../matrix/matrix.js";

export interface MatMatrix {
  kind: "sparse" | "dense";
  read(): Promise<Matrix>;
}

export interface MatText {
  kind: "text";
  /** The rows, with the blanks that pad them. */
  lines(): Iterable<string>;
}

export interface MatStruct {
  kind: "struct";
  fields(): Map<string, MatValue>;
}

export interface MatCell {
  kind: "cell";
  length: number;
  items(): Iterable<MatValue>;
}

/** An object, a function, an array of structs, or an array of more than two dimensions. */
export const OTHER = { kind: "other" } as const;

export type MatValue = MatMatrix | MatText | MatStruct | MatCell | typeof OTHER;

export type Variables = Map<string, MatValue>;
