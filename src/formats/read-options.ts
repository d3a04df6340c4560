import { DamnError } from "../core/errors.js";
import { type Field, SYMMETRIES, type Symmetry } from "../core/kinds.js";
import { oneOf } from "../core/options.js";

export const FIELDS = ["real", "integer", "complex", "pattern"] as const satisfies Field[];

/** What settles an ambiguous Matrix Market file. An AMBIGUOUS_INPUT error names the one that is needed. */
export interface ReadOptions {
  /** Indices count from 0. */
  zeroBased?: boolean;
  /** Overrides the banner, or stands in for a missing one. "pattern" drops the values. */
  field?: Field;
  /** Overrides the banner. */
  symmetry?: Symmetry;
  /** The number of lines above the banner. They are kept as comments. */
  skipLines?: number;
}

export const READ_OPTION_NAMES = ["zeroBased", "field", "symmetry", "skipLines"] as const;

/** For a format that leaves nothing to settle, where the option would have no effect. */
export function refuseReadOptions(options: ReadOptions, format: string, file: string): void {
  const name = READ_OPTION_NAMES.find((each) => options[each]);
  if (name === undefined) return;
  const flag = name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
  throw new DamnError("INVALID_ARGUMENT", `--${flag} applies to text, and this is ${format}. Leave it out.`, { file });
}

export function checkReadOptions({ zeroBased, field, symmetry, skipLines = 0 }: ReadOptions): void {
  if (zeroBased !== undefined) oneOf("zeroBased", zeroBased, [true, false]);
  if (field !== undefined) oneOf("field", field, FIELDS);
  if (symmetry !== undefined) oneOf("symmetry", symmetry, SYMMETRIES);
  if (!Number.isSafeInteger(skipLines) || skipLines < 0) {
    throw new DamnError("INVALID_ARGUMENT", `skipLines must be a whole number from 0 up, not ${skipLines}.`);
  }
}
