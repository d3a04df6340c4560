import fc from "fast-check";
import { expect, test } from "vitest";
import { DensityGrid, proportions } from "../../src/plot/grid.js";
import { Shades } from "../../src/plot/shades.js";
import { AWKWARD_SHAPES, batchAt, block, gridOf, type Position } from "../helpers/plots.js";

const matrices = fc.tuple(fc.integer({ min: 1, max: 90 }), fc.integer({ min: 1, max: 90 })).chain((shape) => {
  const positions = fc.array(fc.tuple(fc.nat(shape[0] - 1), fc.nat(shape[1] - 1)), { maxLength: 50 });
  return fc.record({ shape: fc.constant(shape), positions, resolution: fc.integer({ min: 1, max: 24 }) });
});

test("each cell counts the entries that lie in it", () => {
  const property = fc.property(matrices, ({ shape, positions, resolution }) => {
    const { cell, width, height, counts, entries, bandwidth } = gridOf(shape, positions, resolution);
    const expected = Array.from(counts, (_, index) => {
      const [top, left] = [Math.floor(index / width) * cell[0], (index % width) * cell[1]];
      return positions.filter(([i, j]) => i >= top && i < top + cell[0] && j >= left && j < left + cell[1]).length;
    });
    expect([...counts]).toEqual(expected);
    expect(Math.max(width, height)).toBeLessThanOrEqual(resolution);
    expect(entries).toBe(positions.length);
    expect(bandwidth).toBe(Math.max(0, ...positions.map(([i, j]) => Math.abs(i - j))));
  });
  fc.assert(property, { seed: 7 });
});

test.each(["symmetric", "skew-symmetric", "hermitian"] as const)("a %s matrix shows both triangles", (symmetry) => {
  const lower = block(3).filter(([row, col]) => col <= row);
  expect([...gridOf([3, 3], lower, 2, symmetry).counts]).toEqual([4, 2, 2, 1]);
});

test("a placement moves rows and columns separately", () => {
  const placement = { rows: Int32Array.of(1, 0), cols: Int32Array.of(2, 0, 1) };
  const grid = new DensityGrid({ shape: [2, 3], symmetry: "general" }, 8, placement);
  grid.add(batchAt([[1, 0]]));
  expect([...grid.counts]).toEqual([0, 0, 1, 0, 0, 0]);
  expect(grid.bandwidth).toBe(2);
});

test.each(AWKWARD_SHAPES)("the last entry of %i × %i is in the last cell", (rows, cols) => {
  expect(gridOf([rows, cols], [[rows - 1, cols - 1]], 200).counts.at(-1)).toBe(1);
});

test("proportions are true, except that a thin matrix is widened", () => {
  expect(proportions([30, 60], 400)).toEqual([200, 400]);
  expect(proportions([2e9, 1], 400)).toEqual([400, 50]);
  expect(proportions([0, 5], 400)).toEqual([50, 400]);
  expect(proportions([0, 0], 400)).toEqual([400, 400]);
});

test("grids that are seen together share a scale on which a lone entry has a shade", () => {
  const crowded = gridOf([200, 200], block(100), 2);
  const sparse = gridOf([200, 200], [[0, 199], ...block(10)], 2);
  const shades = new Shades([crowded, sparse], 5);
  expect([...shades.of(crowded)]).toEqual([5, 0, 0, 0]);
  expect([...shades.of(sparse)]).toEqual([3, 1, 0, 0]);
  expect(shades.range).toEqual([1, 2, 3, 4, 5]);
});

test("nearly equal counts get the same shade", () => {
  const positions: Position[] = block(20).slice(1);
  const grid = gridOf([20, 20], positions, 2);
  expect([...new Shades([grid], 5).of(grid)]).toEqual([5, 5, 5, 5]);
});
