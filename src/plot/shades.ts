import type { DensityGrid } from "./grid.js";

// Counts that differ by little must not be spread over the whole range of shades.
const NARROWEST_RANGE = 8;

/** One logarithmic scale of `levels` shades for grids that are seen together. Shade 0 is an empty cell. */
export class Shades {
  /** The entries in the emptiest cell that has any; 0 if none has. */
  readonly fewest: number;
  readonly most: number;
  readonly #levels: number;

  constructor(grids: DensityGrid[], levels: number) {
    const filled = grids.flatMap(({ counts }) => Array.from(counts.filter((count) => count > 0)));
    this.most = filled.reduce((most, count) => Math.max(most, count), 0);
    this.fewest = filled.reduce((fewest, count) => Math.min(fewest, count), this.most);
    this.#levels = levels;
  }

  /** The shade of each cell, row by row. */
  of({ counts }: DensityGrid): Uint8Array {
    return Uint8Array.from(counts, (count) => this.#shade(count));
  }

  /** The shades from `fewest` to `most`, for a legend. */
  get range(): number[] {
    const first = this.#shade(this.fewest);
    return Array.from({ length: this.#shade(this.most) - first + 1 }, (_, step) => first + step);
  }

  #shade(count: number): number {
    if (count === 0) return 0;
    const belowMost = Math.log(this.most / count) / Math.log(Math.max(NARROWEST_RANGE, this.most / this.fewest));
    return this.#levels - Math.round(belowMost * (this.#levels - 1));
  }
}
