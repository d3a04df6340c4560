import type { Shape } from "../core/kinds.js";
import { formatCount, formatShape, plural } from "../core/text.js";
import type { DensityGrid } from "./grid.js";
import type { Shades } from "./shades.js";

/** A matrix in two orders, ready for any of the three media. */
export interface Plot {
  /** Comes from a file, so it may hold anything. */
  name: string;
  shape: Shape;
  given: DensityGrid;
  /** The same grid as `given` if the order is unchanged. */
  stored: DensityGrid;
  /** What found the stored order; null if it is the given one. */
  method: string | null;
}

export interface Panel {
  grid: DensityGrid;
  title: string;
  subtitle: string;
}

export function panelsOf({ given, stored, method }: Plot): Panel[] {
  // A file may name any method, and only ours is sure to fit the label and the font.
  const change = method === null ? "unchanged" : method === "rcm" ? "RCM" : "reordered";
  const panel = (grid: DensityGrid, title: string) => {
    return { grid, title, subtitle: `bandwidth ${formatCount(grid.bandwidth)}` };
  };
  return [panel(given, "given order"), panel(stored, `stored order (${change})`)];
}

export function summaryOf({ shape, given }: Plot): string {
  return `${formatShape(shape)} with ${plural(given.entries, "entry", "entries")}`;
}

/** The words before and after a strip of shades. There is none where a cell is a single position, or all are empty. */
export function legendOf({ given }: Plot, { fewest, most }: Shades): [before: string, after: string] | undefined {
  if (most === 0 || given.cell.every((length) => length === 1)) return undefined;
  const after = `${plural(most, "entry", "entries")} in a cell of ${formatShape(given.cell)}`;
  return [fewest === most ? "" : formatCount(fewest), after];
}
