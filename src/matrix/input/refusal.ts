import { DamnError } from "../../core/errors.js";
import { quote } from "../../core/text.js";

/** The error for a matrix from memory. `name` says which matrix, or which batch of it. */
export function invalid(name: string, problem: string): DamnError {
  return new DamnError("INVALID_ARGUMENT", problem, { file: name });
}

/** A value of the caller's, for a message. */
export function shown(value: unknown): string {
  return typeof value === "string" ? quote(value) : String(value);
}
