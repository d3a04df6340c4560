// Sparsity patterns that lead to each order and layout.
import { Random } from "../../bench/workloads/random.js";
import type { Shape } from "../../src/core/kinds.js";
import type { Pattern, Position } from "./models.js";

const range = (length: number) => Array.from({ length }, (_, index) => index);

export function scattered(shape: Shape, count: number, seed = 1): Pattern {
  const random = new Random(seed);
  const positions = range(shape[0] * shape[1] === 0 ? 0 : count).map(
    (): Position => [random.below(shape[0]), random.below(shape[1])],
  );
  return { shape, positions };
}

/** Full diagonals at these offsets. */
export function diagonals(side: number, offsets: number[]): Pattern {
  const positions = range(side).flatMap((row) => offsets.map((offset): Position => [row, row + offset]));
  return { shape: [side, side], positions: positions.filter(([, col]) => col >= 0 && col < side) };
}

/** The diagonal, and `perRow` entries at random within `reach` of it. */
export function banded(side: number, perRow: number, reach: number): Pattern {
  const random = new Random(side);
  const near = (row: number) => Math.min(side - 1, Math.max(0, row + random.below(2 * reach + 1) - reach));
  const positions = range(side).flatMap((row) => [row, ...range(perRow).map(() => near(row))].map((col) => [row, col]));
  return { shape: [side, side], positions: positions as Position[] };
}

/** The 5-point stencil. */
export function grid(width: number, height: number): Pattern {
  const { shape, positions } = diagonals(width * height, [-width, -1, 0, 1, width]);
  const wraps = ([row, col]: Position) => Math.abs(row - col) === 1 && Math.max(row, col) % width === 0;
  return { shape, positions: positions.filter((position) => !wraps(position)) };
}

export function scrambled({ shape, positions }: Pattern): Pattern {
  const random = new Random(positions.length);
  const rows = random.permutation(shape[0]);
  const cols = shape[0] === shape[1] ? rows : random.permutation(shape[1]);
  return { shape, positions: positions.map(([row, col]) => [rows[row], cols[col]]) };
}

/** Each entry becomes a full block. */
export function inBlocks({ shape, positions }: Pattern, size: number): Pattern {
  const cells = range(size * size);
  return {
    shape: [shape[0] * size, shape[1] * size],
    positions: positions.flatMap(([row, col]) =>
      cells.map((cell): Position => [row * size + Math.floor(cell / size), col * size + (cell % size)]),
    ),
  };
}

export function joined(...patterns: Pattern[]): Pattern {
  const longest = (axis: number) => Math.max(...patterns.map(({ shape }) => shape[axis]));
  return { shape: [longest(0), longest(1)], positions: patterns.flatMap(({ positions }) => positions) };
}

/** One row and one column with an entry at every `step`th place. */
export function hub(side: number, at: number, step: number): Pattern {
  const places = range(Math.ceil(side / step)).map((index) => index * step);
  const positions = places.flatMap((place): Position[] => [
    [at, place],
    [place, at],
  ]);
  return { shape: [side, side], positions };
}
