import { type Pattern, sortDistinct } from "./pattern.js";
import { Random } from "./random.js";

const MEAN_DEGREE = 12;
// The degree of the node of rank r falls as r^−SKEW, so degrees follow a power law of exponent 1 + 1/SKEW = 2.5.
const SKEW = 2 / 3;

/** A directed Chung-Lu graph, numbered at random: both ends of an edge prefer the same few hubs. */
export function powerLawGraph(entries: number, seed: number): Pattern {
  const size = Math.ceil(entries / MEAN_DEGREE);
  const nodeOf = new Random(seed).permutation(size);
  const rankOf = new Int32Array(size);
  for (let rank = 0; rank < size; rank++) rankOf[nodeOf[rank]] = rank;
  return {
    size,
    column(col, rows) {
      const random = new Random(seed + 1 + col);
      const expected = MEAN_DEGREE * (1 - SKEW) * ((rankOf[col] + 1) / size) ** -SKEW;
      const degree = Math.min(Math.floor(expected + random.fraction()), size);
      for (let at = 0; at < degree; at++) rows[at] = nodeOf[Math.floor(size * random.fraction() ** (1 / (1 - SKEW)))];
      return sortDistinct(rows, degree);
    },
  };
}

const BAND = 1000;
const RAILS = 4;
const RAIL_SHARE = 0.25;
const ENTRIES_A_COLUMN = 10;

/** Up to 12 random entries within a band, the diagonal, and a few supply rails that each touch a quarter of the nodes. */
export function circuit(entries: number, seed: number): Pattern {
  const size = Math.ceil(entries / ENTRIES_A_COLUMN);
  const rails = [...new Random(seed).permutation(size).subarray(0, RAILS)];
  return {
    size,
    column(col, rows) {
      const random = new Random(seed + 1 + col);
      let count = 0;
      rows[count++] = col;
      if (rails.includes(col)) {
        for (let row = 0; row < size; row++) if (row !== col && random.fraction() < RAIL_SHARE) rows[count++] = row;
        return sortDistinct(rows, count);
      }
      const first = Math.max(col - BAND, 0);
      const span = Math.min(col + BAND + 1, size) - first;
      for (let left = 2 + random.below(11); left > 0; left--) rows[count++] = first + random.below(span);
      for (const rail of rails) if (random.fraction() < RAIL_SHARE) rows[count++] = rail;
      return sortDistinct(rows, count);
    },
  };
}
