import { expect, test } from "vitest";
import { allEntries, entriesOfCsr, firstDifference, modelOf } from "../../helpers/models.js";
import { banded, diagonals, grid, hub, inBlocks, joined, scattered, scrambled } from "../../helpers/patterns.js";
import { partsOf, saved } from "../../helpers/saved.js";

test.each([
  ["a narrow band", banded(2000, 3, 50), false, "offsets already fit 8 bits"],
  ["a scrambled band", scrambled(banded(2000, 3, 9)), true, "offsets fit 8 bits"],
  ["a stencil", grid(300, 20), false, "RCM would break the runs along the diagonals"],
  ["a random pattern", scattered([3000, 3000], 15_000), false, /^RCM would give [\d,]+, which neither narrows/],
  ["an almost empty matrix", scattered([2e9, 2e9], 3), false, "most rows or columns are empty"],
  ["a few far entries", scattered([70_000, 50_000], 3), false, "most rows or columns are empty"],
])("auto says why it does or does not reorder %s", async (_, pattern, reordered, reason) => {
  const { report, matrix } = await saved(modelOf(pattern, ["real", "general"]));
  expect(report.ordering).toEqual({ reordered, reason: expect.stringMatching(reason) });
  expect(matrix.header.permutation !== null).toBe(reordered);
});

test.each([2, 3, 4, 6])("RCM keeps blocks of %i together", async (size) => {
  const pattern = joined(inBlocks(scrambled(grid(12, 40)), size), diagonals(480 * size + 1, [0]));
  const { matrix } = await saved(modelOf(pattern, ["real", "symmetric"]));
  expect(matrix.header.permutation).not.toBeNull();
  expect(partsOf(matrix)[0]).toBe(`da-bsr ${size} 8`);
  expect(matrix.header.parts[1].count).toBe(1);
});

const MESH = inBlocks(scrambled(grid(12, 40)), 3);

/** As when constraints take unknowns out of a finite-element matrix. */
function without({ shape, positions }, removed) {
  const rename = (index) => index - removed.filter((each) => each < index).length;
  const kept = positions.filter((position) => !position.some((index) => removed.includes(index)));
  return { shape: shape.map(rename), positions: kept.map((position) => position.map(rename)) };
}

test.each([
  ["a missing first unknown", without(MESH, [0]), "symmetric", 3],
  ["several missing unknowns", without(MESH, [4, 300, 301, 700, 1000]), "general", 3],
  ["scrambled unknowns", scrambled(MESH), "symmetric", 3],
  ["scrambled unknowns", scrambled(inBlocks(grid(12, 20), 4)), "general", 4],
])("RCM lines up the blocks that %s hide", async (_, pattern, symmetry, size) => {
  const model = modelOf(pattern, ["real", symmetry]);
  const { matrix } = await saved(model);
  const [blocks, rest] = matrix.header.parts;
  expect(blocks).toMatchObject({ layout: "da-bsr", blockSize: size });
  expect(rest?.count ?? 0).toBeLessThan(matrix.header.entries / 20);
  expect(firstDifference(entriesOfCsr(matrix.toCSR(), "real"), allEntries(model))).toBeUndefined();
});

test("the graph is ordered without its hubs, whose entries go to a second part", async () => {
  const pattern = scrambled(joined(banded(90_000, 2, 400), hub(90_000, 11, 5)));
  const { matrix } = await saved(modelOf(pattern, ["pattern", "symmetric"]));
  expect(partsOf(matrix)).toEqual(["da-slice 16", "da-coo 32"]);
  expect(matrix.header.parts[1].count).toBeLessThanOrEqual(18_000);
});

test("an order in which all offsets fit is preferred to a second part", async () => {
  const pattern = joined(banded(50_000, 2, 300), cycleClosers(50_000));
  const { matrix } = await saved(modelOf(pattern, ["pattern", "general"]));
  expect(partsOf(matrix)).toEqual(["da-slice 16"]);
});

/** The corners of a periodic band, a twentieth as many as it has entries. */
function cycleClosers(side: number) {
  const { positions } = scattered([300, 300], side / 6);
  return { shape: [side, side], positions: positions.map(([row, col]) => [row, side - 1 - col]) };
}
