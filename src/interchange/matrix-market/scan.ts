import { type Batch, floatsOf } from "../../matrix/batch.js";
import type { Field } from "../../matrix/kinds.js";
import { nativeFunctions } from "../../native/addon.js";
import { afterLineEnd, findLineEnd, isBlank, isLineEnd } from "./lines.js";

/** What a plain line holds: its indices and then its values, with blanks between them. */
export interface LineFormat {
  /** 0, 1 or 2. A row or column that the line does not give is 0. */
  indices: number;
  /** The number of the first row and column. */
  base: number;
  rows: number;
  cols: number;
  /** 0, 1 or 2. */
  values: number;
  /** The value is an int64 and not a float64. */
  integer: boolean;
  /** The magnitude of a plain float64 is below this. */
  magnitudeLimit: number;
}

export const VALUES_PER_LINE: Record<Field, number> = { pattern: 0, integer: 1, real: 1, complex: 2 };

export interface Scan {
  bytes: number;
  lines: number;
  /** How many of the lines were not plain. */
  unusual: number;
}

/**
 * Scans whole lines from the start of `text`, each into one slot of `batch`, while there is room. A line that is not
 * plain leaves ~(its offset in `text`) as its row. A scanner may pass on any line in this way, so it never guesses
 * and never fails. `batch` must have at least `LEAST_ROOM` slots.
 */
type ScanLines = (text: Buffer, format: LineFormat, batch: Batch, threads: number) => Scan;

export const LEAST_ROOM = 1 << 17;

// A longer line is left to the code that checks the limit.
const LONGEST_PLAIN_LINE = 1024;
const EXACT_POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const [PLUS, MINUS, POINT, ZERO, LETTER_D, LETTER_E] = Buffer.from("+-.0de");
const LOWER_CASE = 0x20;

/** Reads the words of plain lines. NaN stands for a word that is not plain. */
class Scanner {
  readonly #text: Buffer;
  #digits = 0;
  at = 0;

  constructor(text: Buffer) {
    this.#text = text;
  }

  index(): number {
    const start = this.#skipBlanks();
    this.#digits = 0;
    return this.#appendDigits() > 0 && this.at - start <= 15 && this.#atWordEnd() ? this.#digits : Number.NaN;
  }

  real(): number {
    const text = this.#text;
    const start = this.#skipBlanks();
    const sign = this.#sign();
    this.#digits = 0;
    const wholeDigits = this.#appendDigits();
    let decimals = 0;
    if (text[this.at] === POINT) {
      this.at++;
      decimals = this.#appendDigits();
    }
    const digits = this.#digits;
    const digitsEnd = this.at;
    const exponent = this.#exponent();
    if (wholeDigits + decimals === 0 || !this.#atWordEnd()) return Number.NaN;
    const power = exponent - decimals;
    // Both operands are exact, so the one operation rounds correctly.
    if (digits <= Number.MAX_SAFE_INTEGER && Math.abs(power) < EXACT_POWERS.length) {
      return sign * (power < 0 ? digits / EXACT_POWERS[-power] : digits * EXACT_POWERS[power]);
    }
    const value = Number(`${text.toString("latin1", start, digitsEnd)}e${exponent}`);
    return value === 0 ? Number.NaN : value;
  }

  integer(): number {
    this.#skipBlanks();
    const sign = this.#sign();
    const value = isBlank(this.#text[this.at]) ? Number.NaN : sign * this.index();
    return Object.is(value, -0) ? Number.NaN : value;
  }

  atLineEnd(): boolean {
    return isLineEnd(this.#text[this.#skipBlanks()]);
  }

  #exponent(): number {
    const letter = this.#text[this.at] | LOWER_CASE;
    if (letter !== LETTER_E && letter !== LETTER_D) return 0;
    this.at++;
    const sign = this.#sign();
    this.#digits = 0;
    return this.#appendDigits() > 0 ? sign * this.#digits : Number.NaN;
  }

  /** Returns how many there were. */
  #appendDigits(): number {
    const text = this.#text;
    const start = this.at;
    let at = start;
    let digits = this.#digits;
    for (let digit = text[at] - ZERO; digit >= 0 && digit <= 9; digit = text[++at] - ZERO) digits = digits * 10 + digit;
    this.#digits = digits;
    this.at = at;
    return at - start;
  }

  #sign(): number {
    const byte = this.#text[this.at];
    if (byte === PLUS || byte === MINUS) this.at++;
    return byte === MINUS ? -1 : 1;
  }

  #skipBlanks(): number {
    while (isBlank(this.#text[this.at])) this.at++;
    return this.at;
  }

  #atWordEnd(): boolean {
    return isBlank(this.#text[this.at]) || isLineEnd(this.#text[this.at]);
  }
}

function scanPortably(text: Buffer, format: LineFormat, batch: Batch): Scan {
  const { indices, base, values, integer, magnitudeLimit } = format;
  const scanner = new Scanner(text);
  const floats = floatsOf(batch);

  function scanEntry(slot: number): boolean {
    const row = indices > 0 ? scanner.index() - base : 0;
    const col = indices > 1 ? scanner.index() - base : 0;
    if (!(row >= 0 && row < format.rows && col >= 0 && col < format.cols)) return false;
    batch.rows[slot] = row;
    batch.cols[slot] = col;
    if (integer) {
      const value = scanner.integer();
      batch.values[2 * slot] = value;
      batch.values[2 * slot + 1] = Math.floor(value / 2 ** 32);
      return !Number.isNaN(value);
    }
    for (let part = 0; part < values; part++) {
      const value = scanner.real();
      if (!(Math.abs(value) < magnitudeLimit)) return false;
      floats[slot * values + part] = value;
    }
    return true;
  }

  let lines = 0;
  let unusual = 0;
  for (; scanner.at < text.length && lines < batch.rows.length; lines++) {
    const start = scanner.at;
    if (!(scanEntry(lines) && scanner.atLineEnd() && scanner.at - start <= LONGEST_PLAIN_LINE)) {
      batch.rows[lines] = ~start;
      unusual++;
    }
    scanner.at = afterLineEnd(text, findLineEnd(text, scanner.at));
  }
  return { bytes: scanner.at, lines, unusual };
}

export const scanLines: ScanLines = nativeFunctions<{ scanLines: ScanLines }>()?.scanLines ?? scanPortably;
