import { printMatrixMarket } from "../../../src/formats/matrix-market/print.js";
import { readMatrixMarket } from "../../../src/formats/matrix-market/read.js";
import type { Matrix } from "../../../src/matrix/matrix.js";
import { type Content, collect, type Options, readingWith } from "../../helpers/reading.js";

export { mtx } from "../../helpers/reading.js";

// Recognising a format joins the first chunks, which would hide their boundaries from the reader.
export const { withMatrix, read, refusal } = readingWith(readMatrixMarket, "a.mtx");

/** Reads and prints. `changes` are made to the matrix in between. */
export function reprint(text: Content, options: Options = {}, changes: Partial<Matrix> = {}): Promise<string> {
  return withMatrix(text, options, async (matrix, workspace) =>
    String(await collect(printMatrixMarket({ ...matrix, ...changes }, workspace))),
  );
}
