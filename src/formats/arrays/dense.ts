import type { Shape } from "../../core/kinds.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { Matrix } from "../../matrix/matrix.js";
import { checkSize, densePositions } from "../positions.js";
import type { NumberArray } from "./number-array.js";
import { listEntries, matrixOfEntries } from "./sparse.js";

/** Every cell becomes an entry, as in a Matrix Market array. */
export async function readDense(
  { shape, byColumn, values }: { shape: Shape; byColumn: boolean; values: NumberArray },
  workspace: Workspace,
): Promise<Matrix> {
  checkSize(shape, values.length, { file: values.name });
  const entries = await listEntries(densePositions(shape, byColumn), values, workspace);
  const listed = { shape, symmetry: "general", entries, dtype: values.dtype } as const;
  return { ...(await matrixOfEntries(listed, values.name, workspace)), dense: true };
}
