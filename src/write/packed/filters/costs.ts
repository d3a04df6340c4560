// Sizes and costs are whole numbers, in 256ths of a bit, so that every machine and back end makes the same choices.

export const BIT = 256;

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** About log₂(1 + `number`), read off the bits of a float. */
export function bitsIn(number: number): number {
  float[0] = number + 1;
  return (floatBits[0] >> 15) - 127 * BIT;
}

/** What the search for sources takes each code to cost. */
export interface Costs {
  copy: number;
  /** A copy with a correction, and then each bit of that. */
  adjust: number;
  adjustPerBit: number;
  /** A new key, beside the bits of its tail. */
  literal: number;
  /** Naming a known key, and then each bit of its rarity. */
  recall: number;
  recallPerBit: number;
  /** Going back to a live distance, and then each of its bits. */
  resume: number;
  resumePerBit: number;
  /** A new distance, beside its bits. */
  jump: number;
}

const bits = (count: number): number => Math.round(count * BIT);

const NEAR: Costs = {
  copy: bits(0.3),
  adjust: bits(3),
  adjustPerBit: bits(1.1),
  literal: bits(4),
  recall: bits(3),
  recallPerBit: bits(1),
  resume: bits(3),
  resumePerBit: bits(0.6),
  jump: bits(4),
};

/** Three kinds of values, fitted on real matrices: close to earlier ones, equal to them, or from a short table. */
export const STRATEGIES = {
  near: NEAR,
  exact: { ...NEAR, adjust: bits(12) },
  table: { ...NEAR, adjust: bits(6), recall: bits(-1), recallPerBit: bits(0.3) },
} satisfies Record<string, Costs>;

export type Strategy = keyof typeof STRATEGIES;
