// The scalar types of FORMAT.md 4.1, as bits.
import type { ScalarType } from "../../../src/core/kinds.js";

/** A number is a value. A bigint is the bits of one, which for an integer type is the same. */
export type Given = number | bigint;

export const isInteger = (type: ScalarType): boolean => type.startsWith("int");

/** The bits of one number: of a value or, in a complex type, of half of one. */
export const widthOf = (type: ScalarType): number => Number(/\d+/.exec(type)?.[0] ?? 0);

export function numbersPerValue(type: ScalarType): number {
  if (type === "pattern") return 0;
  return type.startsWith("complex") ? 2 : 1;
}

function smallFloat(bits: number, width: number): number {
  const [fractionBits, bias] = width === 8 ? [3, 7] : [10, 15];
  const magnitude = bits % 2 ** (width - 1);
  const [exponent, fraction] = [magnitude >> fractionBits, magnitude % 2 ** fractionBits];
  const sign = bits === magnitude ? 1 : -1;
  if (width === 8 && magnitude === 0x7f) return Number.NaN;
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  const leading = exponent === 0 ? 0 : 1;
  return sign * (leading + fraction / 2 ** fractionBits) * 2 ** (Math.max(exponent, 1) - bias);
}

export function floatOf(bits: bigint, width: number): number {
  if (width <= 16) return smallFloat(Number(bits), width);
  const { buffer } = BigUint64Array.of(bits);
  return width === 32 ? new Float32Array(buffer)[0] : new Float64Array(buffer)[0];
}

export function bitsOf(given: Given, type: ScalarType): bigint {
  const width = widthOf(type);
  if (typeof given === "bigint" || isInteger(type)) return BigInt.asUintN(width, BigInt(given));
  if (width === 64) return new BigUint64Array(Float64Array.of(given).buffer)[0];
  if (width === 32) return BigInt(new Uint32Array(Float32Array.of(given).buffer)[0]);
  for (let bits = 0; bits < 2 ** width; bits++) {
    if (Object.is(smallFloat(bits, width), given)) return BigInt(bits);
  }
  throw new RangeError(`${given} is no ${type}`);
}

export function negated(bits: bigint, type: ScalarType): bigint {
  const width = widthOf(type);
  return isInteger(type) ? BigInt.asUintN(width, -bits) : bits ^ (1n << BigInt(width - 1));
}

export function textOf(bits: bigint, type: ScalarType): string {
  if (isInteger(type)) return String(BigInt.asIntN(widthOf(type), bits));
  const value = floatOf(bits, widthOf(type));
  return Object.is(value, -0) ? "-0" : String(value);
}

export function hexOf(bits: bigint, type: ScalarType): string {
  const digits = bits.toString(16).toUpperCase();
  return digits.padStart(widthOf(type) / 4, "0");
}

/** Numbers of `width` bits each, negative ones in two's complement. */
export function littleEndian(width: number, numbers: Given[]): number[] {
  return numbers.flatMap((number) =>
    Array.from({ length: width / 8 }, (_, place) => Number((BigInt(number) >> BigInt(8 * place)) & 255n)),
  );
}
