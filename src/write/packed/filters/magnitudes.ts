import { viewAs } from "../../../core/bytes.js";
import { type Component, negateNegatives, SIGN, unsignedType } from "../../../read/packed/magnitudes.js";

/**
 * The real or imaginary `part` of the values in `order`, laid out like float64: the sign in bit 63 and the magnitude
 * below it. The lowest integer, whose magnitude does not fit, takes the place of −0.
 */
export function toSignMagnitude(
  values: Uint8Array,
  { bits, integer, count }: Component,
  part: number,
  order: Int32Array,
): Uint32Array {
  const words = new Uint32Array(2 * order.length);
  const codes = viewAs<ArrayLike<number>>(unsignedType(Math.min(bits, 32)), values);
  if (bits === 64) {
    for (let at = 0; at < order.length; at++) {
      words[2 * at] = codes[2 * (order[at] * count + part)];
      words[2 * at + 1] = codes[2 * (order[at] * count + part) + 1];
    }
    return integer ? negateNegatives(words) : words;
  }
  const mask = 2 ** (bits - 1) - 1;
  for (let at = 0; at < order.length; at++) {
    const code = codes[order[at] * count + part];
    words[2 * at] = (code > mask && integer ? -code : code) & mask;
    words[2 * at + 1] = code > mask ? SIGN : 0;
  }
  return words;
}
