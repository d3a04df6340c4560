import { DamnError } from "../core/errors.js";
import type { Workspace } from "../host/node/workspace.js";
import type { Matrix } from "../matrix/matrix.js";
import { blamingWrappers, Input } from "./input.js";
import { type ReadOptions, refuseReadOptions } from "./read-options.js";
import { recognise } from "./recognise.js";
import { generatorSource } from "./source.js";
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
  const format = await recognise(input);
  if (format === "mtx") return (await import("./matrix-market/read.js")).readMatrixMarket(input, options, workspace);
  if (format === "rb") return (await import("./rutherford-boeing/read.js")).readBoeing(input, options, workspace);
  if (format === "npz") return readZipOfArrays(input, options, workspace);
  throw new DamnError("UNSUPPORTED_FORMAT", NOT_ONE_MATRIX[format], { file: input.name });
}

/** Its first member does not tell SciPy's file from a zip in which a dense array lies before the matrix. */
async function readZipOfArrays(input: Input, options: ReadOptions, workspace: Workspace): Promise<Matrix> {
  const { listZip, namedLikeAMatrix, unzip } = await import("./wrappers/zip.js");
  const members = await listZip(input, workspace);
  if (members.some(({ name }) => name === "format.npy") || !members.some(namedLikeAMatrix)) {
    refuseReadOptions(options, "an .npz file", input.name);
    return (await import("./npz/read.js")).readNpz(input, members, workspace);
  }
  const content = generatorSource(unzip(input, workspace));
  return readMatrix(new Input(input.name, content, workspace, input), options, workspace);
}
