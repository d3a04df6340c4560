import { checkOptionNames } from "../core/options.js";
import { WORK_OPTION_NAMES, type WorkOptions } from "../core/work-options.js";
import { planOutput, SAVE_OPTION_NAMES, type SaveOptions, saveMatrix, type WriteReport } from "../formats/save.js";
import type { Target } from "../host/node/output.js";
import { withWorkspace } from "../host/node/workspace.js";
import { CSR_NAME, type CsrInput, fromCsr } from "../matrix/from-csr.js";

export interface WriteOptions extends SaveOptions, WorkOptions {}

/** Writes a matrix from memory. Its arrays must not change until the promise settles. */
export async function write(output: Target, matrix: CsrInput, options: WriteOptions = {}): Promise<WriteReport> {
  checkOptionNames("write", options, [...SAVE_OPTION_NAMES, ...WORK_OPTION_NAMES]);
  const to = planOutput(output, options);
  return withWorkspace(options, async (workspace) => {
    return saveMatrix(await fromCsr(matrix, workspace), CSR_NAME, output, { ...options, to }, workspace);
  });
}
