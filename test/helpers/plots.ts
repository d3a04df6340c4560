import type { Shape, Symmetry } from "../../src/core/kinds.js";
import { DensityGrid } from "../../src/plot/grid.js";
import type { Plot } from "../../src/plot/plot.js";

export type Position = [row: number, col: number];

export function batchAt(positions: Position[]): { rows: Int32Array; cols: Int32Array } {
  return { rows: Int32Array.from(positions, ([row]) => row), cols: Int32Array.from(positions, ([, col]) => col) };
}

export function gridOf(shape: Shape, positions: Position[], resolution: number, symmetry: Symmetry = "general") {
  const grid = new DensityGrid({ shape, symmetry }, resolution, null);
  grid.add(batchAt(positions));
  return grid;
}

/** A plot of a general matrix. Without `stored` positions its order is unchanged. */
export function plotOf(shape: Shape, resolution: number, positions: Position[], stored?: Position[]): Plot {
  const given = gridOf(shape, positions, resolution);
  if (stored === undefined) return { name: "a.mtx", shape, given, stored: given, method: null };
  return { name: "a.mtx", shape, given, stored: gridOf(shape, stored, resolution), method: "rcm" };
}

/** Every position of a square block at the top left. */
export function block(side: number): Position[] {
  return Array.from({ length: side * side }, (_, k) => [Math.floor(k / side), k % side]);
}

const HUGE = 2 ** 31 - 1;

export const AWKWARD_SHAPES: Shape[] = [
  [1, 1],
  [2, 3],
  [201, 201],
  [1, 100_000],
  [100_000, 3],
  [HUGE, 1],
  [HUGE, HUGE],
];
