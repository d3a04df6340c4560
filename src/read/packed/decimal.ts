// Most values were born as short decimals, whose digits take fewer bits than the float64 nearest to them.

/** Every decimal of this many digits has its own float64. */
export const MOST_DIGITS = 15;
/** Up to here, powers of ten are exact. */
const EXACT_POWERS = 22;
export const POWERS_OF_TEN = Float64Array.from({ length: 309 }, (_, exponent) => Number(`1e${exponent}`));

/** The float64 nearest to `digits` × 10^`exponent`. */
export function fromDecimal(digits: number, exponent: number): number {
  // One operation on two exact numbers rounds correctly.
  if (Math.abs(exponent) > EXACT_POWERS) return Number(`${digits}e${exponent}`);
  return exponent < 0 ? digits / POWERS_OF_TEN[-exponent] : digits * POWERS_OF_TEN[exponent];
}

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
