import { DamnError } from "../src/core/errors.js";

/** A fault in the command line, which ends the command with status 2. */
export function usageError(problem: string): DamnError {
  return new DamnError("INVALID_ARGUMENT", problem);
}
