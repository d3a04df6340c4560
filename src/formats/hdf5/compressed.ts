import type { Shape } from "../../core/kinds.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { Matrix } from "../../matrix/matrix.js";
import { compressedPositions, listEntries, matrixOfEntries } from "../arrays/sparse.js";
import type { Group } from "./file.js";
import type { Hdf5Object } from "./object.js";

export const COMPRESSED_DATASETS = ["data", "indices", "indptr"];

/** Reads a group that holds the three arrays of a CSR or CSC matrix under SciPy's names, as AnnData and 10x do. */
export async function readCompressed(
  group: Group,
  shape: Shape,
  byColumn: boolean,
  workspace: Workspace,
): Promise<Matrix> {
  const [values, indices, pointers] = COMPRESSED_DATASETS.map((name) => group.dataset(name).numbers());
  const positions = compressedPositions({ shape, byColumn, pointers, indices }, workspace);
  const entries = await listEntries(positions, values, workspace);
  return matrixOfEntries({ shape, symmetry: "general", entries, dtype: values.dtype }, group.name, workspace);
}

/** `sizes` are the items of an attribute or dataset of `owner`. */
export function parseShape(sizes: readonly string[] | undefined, owner: Hdf5Object): Shape {
  if (sizes?.length === 2 && sizes.every((size) => /^\d+$/.test(size))) return [Number(sizes[0]), Number(sizes[1])];
  throw owner.invalid("the shape is missing, or is not a pair of sizes.");
}
