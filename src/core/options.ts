// Checks that the options of every function share.
import { DamnError } from "./errors.js";
import { quote } from "./text.js";

/** Checks an option that takes one of a few words. */
export function oneOf<T>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new DamnError("INVALID_ARGUMENT", `${name} must be one of ${choices.join(", ")}, not ${quote(String(value))}.`);
}

/** A misspelt option would otherwise be dropped in silence, and with it a check or a transpose. */
export function checkOptionNames(owner: string, options: unknown, names: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options) || ArrayBuffer.isView(options)) {
    throw new DamnError("INVALID_ARGUMENT", `The options of ${owner} must be an object, such as { ${names[0]} }.`);
  }
  for (const name in options) if (!names.includes(name)) oneOf(`An option of ${owner}`, name, names);
}
