import { nativeOr } from "../../core/native.js";
import { type Batch, floatsOf, integersOf } from "../../entries/batch.js";
import { LINE_FEED, SPACE } from "../text/lines.js";
import type { LineFormat } from "./scan.js";

export type PrintFormat = Pick<LineFormat, "indices" | "values" | "integer">;

/**
 * Prints a line an entry, with indices from 1, and returns the length of the text. `indices` is 0 or 2.
 * `target` must have `LINE_ROOM` bytes an entry.
 */
type PrintLines = (batch: Batch, format: PrintFormat, target: Buffer, threads: number) => number;

/** Two indices, two values and their separators take up to 74 bytes. Native code may write 32 more. */
export const LINE_ROOM = 106;

/** The shortest digits that read back to the same float64. `highWord` has the sign, which a number hides for NaN. */
function formatReal(value: number, highWord: number): string {
  if (value !== 0 && Number.isFinite(value)) return String(value);
  const magnitude = value === 0 ? "0" : Number.isNaN(value) ? "nan" : "inf";
  return highWord >>> 31 ? `-${magnitude}` : magnitude;
}

function printPortably(batch: Batch, { indices, values, integer }: PrintFormat, target: Buffer): number {
  const floats = floatsOf(batch);
  const integers = integersOf(batch);
  let length = 0;
  for (let entry = 0; entry < batch.rows.length; entry++) {
    if (indices > 0) {
      length = putWord(target, length, String(batch.rows[entry] + 1));
      length = putWord(target, length, String(batch.cols[entry] + 1));
    }
    for (let at = entry * values; at < (entry + 1) * values; at++) {
      length = putWord(
        target,
        length,
        integer ? String(integers[at]) : formatReal(floats[at], batch.values[2 * at + 1]),
      );
    }
    target[length - 1] = LINE_FEED;
  }
  return length;
}

/** Writes ASCII and a space, and returns where they end. For a word, `Buffer.write` costs more than this loop. */
function putWord(target: Buffer, at: number, word: string): number {
  for (let index = 0; index < word.length; index++) target[at + index] = word.charCodeAt(index);
  target[at + word.length] = SPACE;
  return at + word.length + 1;
}

export const printLines: PrintLines = nativeOr<PrintLines>("printLines", printPortably);
