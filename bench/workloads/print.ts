// The benchmark prints its own input, so that the program under test has no hand in it.
import type { Pattern } from "./pattern.js";
import { Random } from "./random.js";

/** Writes the text of the value at a position into `bytes` from `at` on, and returns where it ends. */
export type ValuePrinter = (bytes: Uint8Array, at: number, row: number, col: number) => number;

const [NEWLINE, SPACE, MINUS, POINT, ZERO] = Buffer.from("\n -.0");
const CHUNK_BYTES = 1 << 20;
const LONGEST_LINE = 64;

/** Random values of either sign, with 17 significant digits. */
export function randomValues(seed: number): ValuePrinter {
  const random = new Random(seed);
  return (bytes, start) => {
    let at = start;
    if (random.below(2) === 1) bytes[at++] = MINUS;
    bytes[at++] = ZERO + 1 + random.below(9);
    bytes[at++] = POINT;
    return printDigits(bytes, printDigits(bytes, at, random.below(1e8), 8), random.below(1e8), 8);
  };
}

/** One of 0.1 to 0.9. The largest inputs have these values, which keep them short and their products checkable. */
export function shortValue(row: number, col: number): number {
  return tenths(row, col) / 10;
}

export const shortValues: ValuePrinter = (bytes, at, row, col) => {
  bytes[at] = POINT;
  bytes[at + 1] = ZERO + tenths(row, col);
  return at + 2;
};

function tenths(row: number, col: number): number {
  return 1 + ((row + 2 * col) % 9);
}

/** Matrix Market text, column by column as the SuiteSparse collection has it. */
export function* printPattern(pattern: Pattern, symmetric: boolean, printValue: ValuePrinter): Generator<Uint8Array> {
  const { size } = pattern;
  const banner = `%%MatrixMarket matrix coordinate real ${symmetric ? "symmetric" : "general"}`;
  yield Buffer.from(`${banner}\n${size} ${size} ${countLines(pattern, symmetric)}\n`);
  const rows = columnBuffer(pattern);
  let bytes: Uint8Array = new Uint8Array(0);
  let at = 0;
  for (let col = 0; col < size; col++) {
    const count = pattern.column(col, rows);
    if (at + count * LONGEST_LINE > bytes.length) {
      if (at > 0) yield bytes.subarray(0, at);
      bytes = new Uint8Array(CHUNK_BYTES + count * LONGEST_LINE);
      at = 0;
    }
    for (let entry = 0; entry < count; entry++) {
      if (!symmetric || rows[entry] >= col) at = printLine(bytes, at, rows[entry], col, printValue);
    }
  }
  yield bytes.subarray(0, at);
}

/** Room for any column of the pattern before its repeats are dropped. */
export function columnBuffer({ size }: Pattern): Int32Array {
  return new Int32Array(size + 32);
}

function countLines(pattern: Pattern, symmetric: boolean): number {
  const rows = columnBuffer(pattern);
  let lines = 0;
  for (let col = 0; col < pattern.size; col++) {
    const count = pattern.column(col, rows);
    let above = 0;
    while (symmetric && above < count && rows[above] < col) above++;
    lines += count - above;
  }
  return lines;
}

function printLine(bytes: Uint8Array, start: number, row: number, col: number, printValue: ValuePrinter): number {
  const end = printValue(bytes, printIndex(bytes, printIndex(bytes, start, row + 1), col + 1), row, col);
  bytes[end] = NEWLINE;
  return end + 1;
}

function printIndex(bytes: Uint8Array, at: number, index: number): number {
  let digits = 1;
  for (let limit = 10; limit <= index; limit *= 10) digits++;
  bytes[at + digits] = SPACE;
  return printDigits(bytes, at, index, digits) + 1;
}

function printDigits(bytes: Uint8Array, at: number, number: number, digits: number): number {
  for (let place = at + digits - 1, rest = number; place >= at; place--) {
    const tens = (rest / 10) | 0;
    bytes[place] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return at + digits;
}
