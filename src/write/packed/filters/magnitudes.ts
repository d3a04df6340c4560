import { viewAs } from "../../../core/bytes.js";
import { encodeValues } from "../../../entries/scalars.js";
import { type Component, negateNegatives, SIGN, unsignedType } from "../../../read/packed/magnitudes.js";

/**
 * Turns the words of a batch into the layout of a float64: the sign in bit 63 and the magnitude below it.
 * The lowest integer, which has no positive twin, takes the place of −0. `words` is used up.
 */
export function toSignMagnitude(words: Uint32Array, { type, bits, integer }: Component): Uint32Array {
  if (bits === 64) return integer ? negateNegatives(words) : words;
  const codes = viewAs<ArrayLike<number>>(unsignedType(bits), encodeValues({ values: words }, type));
  const mask = 2 ** (bits - 1) - 1;
  for (let at = 0; at < codes.length; at++) {
    const negative = codes[at] > mask;
    words[2 * at] = (negative && integer ? -codes[at] : codes[at]) & mask;
    words[2 * at + 1] = negative ? SIGN : 0;
  }
  return words;
}
