import type { Matrix } from "../matrix/matrix.js";
import { DamnError } from "../support/errors.js";
import type { Workspace } from "../support/workspace.js";
import { blamingWrappers, type Input } from "./input.js";
import { checkReadOptions, type ReadOptions } from "./read-options.js";
import { recognise } from "./recognise.js";
import { unwrap } from "./unwrap.js";

const NOT_ONE_MATRIX = {
  damn: "this is a .damn file, which cannot be read in this place. Convert it to Matrix Market first.",
  tar: "this is a tar, where a single matrix belongs. Unpack it and name the file.",
  npy: "this is a dense NumPy array. Save it with scipy.sparse.save_npz(path, scipy.sparse.csr_array(a)).",
};

/** Reads one matrix in any interchange format, wrapped or not, and closes `input`. */
export async function readMatrix(input: Input, options: ReadOptions, workspace: Workspace): Promise<Matrix> {
  const content = await unwrap(input, workspace);
  try {
    return await blamingWrappers(content, () => readContent(content, options, workspace));
  } finally {
    await content.close();
  }
}

/** Every reader goes on to the end of its input, so the checksums of the wrappers are compared. */
async function readContent(input: Input, options: ReadOptions, workspace: Workspace): Promise<Matrix> {
  checkReadOptions(options);
  const format = await recognise(input);
  if (format === "mtx") return (await import("./matrix-market/read.js")).readMatrixMarket(input, options, workspace);
  if (format === "rb") return (await import("./rutherford-boeing/read.js")).readBoeing(input, options, workspace);
  if (format === "npz") return (await import("./npz/read.js")).readNpz(input, workspace);
  throw new DamnError("UNSUPPORTED_FORMAT", NOT_ONE_MATRIX[format], { file: input.name });
}
