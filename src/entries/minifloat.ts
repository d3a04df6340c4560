// The two floating-point types that JavaScript has no array for.

interface Format {
  bits: number;
  fractionBits: number;
  bias: number;
  /** Codes below this one, without their sign, are finite. */
  firstSpecial: number;
  nan: number;
}

export const MINIFLOATS = {
  float16: { bits: 16, fractionBits: 10, bias: 15, firstSpecial: 0x7c00, nan: 0x7e00 },
  // E4M3 has no infinity, so what overflows becomes NaN.
  float8: { bits: 8, fractionBits: 3, bias: 7, firstSpecial: 0x7f, nan: 0x7f },
} as const satisfies Record<string, Format>;
export type MinifloatType = keyof typeof MINIFLOATS;

function magnitudeOf(code: number, { fractionBits, bias, firstSpecial, nan }: Format): number {
  if (code >= firstSpecial) return code === firstSpecial && code !== nan ? Infinity : Number.NaN;
  const exponent = code >> fractionBits;
  const fraction = code & ((1 << fractionBits) - 1);
  return (exponent === 0 ? 2 * fraction : fraction + (1 << fractionBits)) * 2 ** (exponent - bias - fractionBits);
}

const tables: Partial<Record<MinifloatType, Float64Array>> = {};

/** The value of every code. */
export function minifloatTable(type: MinifloatType): Float64Array {
  if (tables[type] === undefined) {
    const half = 2 ** (MINIFLOATS[type].bits - 1);
    const table = Float64Array.from({ length: 2 * half }, (_, code) => magnitudeOf(code % half, MINIFLOATS[type]));
    // By their bits, so that a NaN keeps its payload and its sign.
    const words = new Uint32Array(table.buffer);
    const { firstSpecial, fractionBits } = MINIFLOATS[type];
    for (let code = firstSpecial + 1; code < half; code++) {
      words[2 * code + 1] = 0x7ff00000 | ((code - firstSpecial) << (20 - fractionBits));
    }
    for (let code = half; code < 2 * half; code++) words[2 * code + 1] = words[2 * (code - half) + 1] | 0x80000000;
    tables[type] = table;
  }
  return tables[type];
}

// Adding and subtracting this rounds a small number to an integer, ties to even.
const ROUNDER = 2 ** 52;

/** The code of the nearest value, ties to even. `highWord` is the upper half of the bits of `value`. */
export function minifloatCode(value: number, highWord: number, format: Format): number {
  const { bits, fractionBits, bias, firstSpecial, nan } = format;
  const sign = (highWord >>> 31) << (bits - 1);
  if (Number.isNaN(value)) {
    const payload = (highWord & 0xfffff) >> (20 - fractionBits);
    return sign | (payload === 0 ? nan : firstSpecial | payload);
  }
  const exponent = Math.max(((highWord >>> 20) & 0x7ff) - 1023, 1 - bias);
  if (exponent > bias + 1) return sign | firstSpecial;
  const steps = Math.abs(value) * 2 ** (fractionBits - exponent) + ROUNDER - ROUNDER;
  // A fraction that rounds up to 2 carries into the exponent by itself.
  return sign | Math.min(((exponent + bias - 1) << fractionBits) + steps, firstSpecial);
}
