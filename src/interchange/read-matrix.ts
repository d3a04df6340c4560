import type { Matrix } from "../matrix/matrix.js";
import { DamnError } from "../support/errors.js";
import type { Workspace } from "../support/workspace.js";
import type { Input } from "./input.js";
import type { ReadOptions } from "./read-options.js";
import { recognise } from "./recognise.js";
import { unwrap } from "./unwrap.js";

// Enough to reach the checksum of most files, and little enough to refuse a large one promptly.
const BYTES_CHECKED_AFTER_A_FAULT = 1 << 24;

/** Reads one matrix in any interchange format, wrapped or not, and closes `input`. */
export async function readMatrix(input: Input, options: ReadOptions, workspace: Workspace): Promise<Matrix> {
  const content = await unwrap(input, workspace);
  try {
    const matrix = await readContent(content, options, workspace);
    await content.checkWrappers();
    return matrix;
  } catch (error) {
    // Damage to a wrapper shows first as nonsense inside it, which would be a misleading thing to report.
    if (error instanceof DamnError && error.code !== "LIMIT_EXCEEDED") {
      await content.checkWrappers(BYTES_CHECKED_AFTER_A_FAULT);
    }
    throw error;
  } finally {
    await content.close();
  }
}

async function readContent(input: Input, options: ReadOptions, workspace: Workspace): Promise<Matrix> {
  const format = await recognise(input);
  if (format === "mtx") return (await import("./matrix-market/read.js")).readMatrixMarket(input, options, workspace);
  throw new DamnError("UNSUPPORTED_FORMAT", `a ${format} file cannot be read here.`, { file: input.name });
}
