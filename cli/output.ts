// The forms in which commands print.

import { DamnError } from "../src/core/errors.js";
import { printable } from "../src/core/text.js";
import { withFlagNames } from "./flag-names.js";

/** An error or a warning, at any depth of a report. The metadata of a file is its own text, and stays as it is. */
function nameFlags(this: object, key: string, value: unknown): unknown {
  return key === "message" && "code" in this && typeof value === "string" ? withFlagNames(value) : value;
}

/** JSON that is safe on a terminal: `JSON.stringify` leaves C1 controls and changes of text direction as they are. */
export function formatJson(value: unknown): string {
  return JSON.stringify(value, nameFlags, 2).split("\n").map(printable).join("\n");
}

/** Rows as lines, with the columns aligned. Those numbered in `rightAligned` are for figures. */
export function table(rows: string[][], rightAligned: number[] = []): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  const pad = (cell: string, column: number): string =>
    rightAligned.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return cells.map((row) => row.map(pad).join("   ").trimEnd());
}

export type ErrorReport = Pick<DamnError, "message" | "file" | "line" | "offset" | "section"> & { code: string };

/** Any failure, as `--json` gives it. */
export function describeError(error: unknown): ErrorReport {
  if (error instanceof DamnError) {
    const { code, message, file, line, offset, section } = error;
    return { code, message: withFlagNames(message), file, line, offset, section };
  }
  const cause = printable(error instanceof Error ? error.message : String(error));
  if (/allocation failed|out of memory/i.test(cause)) {
    return { code: "LIMIT_EXCEEDED", message: `out of memory (${cause}). Free some, or set a lower --max-memory.` };
  }
  return { code: "INTERNAL", message: `internal error: ${cause}. Please report it, with the command and its input.` };
}
