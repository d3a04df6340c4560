// Most values were born as short decimals, whose digits take fewer bits than the float64 nearest to them.
import { EXACT_POWERS, fromDecimal, POWERS_OF_TEN } from "../../../read/packed/decimal.js";

/** Every decimal of this many digits has its own float64. */
export const MOST_DIGITS = 15;

export interface Decimal {
  digits: number;
  exponent: number;
  /** How many digits there are. */
  length: number;
}

/** The shortest decimal of a positive number, if it has at most `MOST_DIGITS`. */
export function toDecimal(value: number): Decimal | undefined {
  if (!(value > 0 && value < Infinity)) return undefined;
  // Scaling is much quicker than printing, and as good where it is exact.
  if (value < 1e-8 || value >= 1e15) return printedDecimal(value);
  let scale = 0;
  while (value * POWERS_OF_TEN[scale] < POWERS_OF_TEN[MOST_DIGITS - 1] && scale < EXACT_POWERS) scale++;
  let digits = Math.round(value * POWERS_OF_TEN[scale]);
  if (fromDecimal(digits, -scale) !== value) return undefined;
  let length = MOST_DIGITS;
  for (; Number.isInteger(digits / 10) && length > 1; length--, scale--) digits /= 10;
  return { digits, exponent: -scale, length };
}

function printedDecimal(value: number): Decimal | undefined {
  const [mantissa, exponent] = value.toExponential().replace(".", "").split("e");
  const { length } = mantissa;
  return length > MOST_DIGITS
    ? undefined
    : { digits: Number(mantissa), exponent: Number(exponent) - length + 1, length };
}
