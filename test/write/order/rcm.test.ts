import { expect, test } from "vitest";
import { modelOf, type Pattern, type Position } from "../../helpers/models.js";
import { diagonals, grid, hub, joined, scrambled } from "../../helpers/patterns.js";
import { saved } from "../../helpers/saved.js";

async function bandwidthAfterRcm(pattern: Pattern, symmetry = "general") {
  const { matrix } = await saved(modelOf(pattern, ["real", symmetry]), { reorder: "rcm", layout: "da-csr" });
  return matrix.header.bandwidth;
}

const shifted = ({ shape, positions }: Pattern, by: number): Pattern => ({
  shape: [shape[0] + by, shape[1] + by],
  positions: positions.map(([row, col]) => [row + by, col + by]),
});

test("a scrambled path is found again, from one direction of its edges", async () => {
  expect(await bandwidthAfterRcm(scrambled(diagonals(3000, [1])))).toBe(1);
});

test("a scrambled grid gets the bandwidth of its shorter side", async () => {
  expect(await bandwidthAfterRcm(scrambled(grid(150, 20)))).toBeLessThanOrEqual(21);
});

test("the values of a skew-symmetric matrix do not cancel", async () => {
  expect(await bandwidthAfterRcm(scrambled(diagonals(500, [1])), "skew-symmetric")).toBe(1);
});

test("every component is ordered, and empty rows keep a place", async () => {
  const pieces = Array.from({ length: 40 }, (_, index) => shifted(grid(3, 20), 70 * index));
  expect(await bandwidthAfterRcm(scrambled(joined(...pieces)))).toBeLessThanOrEqual(4);
});

test("a rectangular matrix gets an order for its rows and one for its columns", async () => {
  const positions = diagonals(2001, [0, 1]).positions.filter(([row]: Position) => row < 2000);
  expect(await bandwidthAfterRcm(scrambled({ shape: [2000, 2001], positions }))).toBe(1);
});

test("a star with 200,000 leaves is ordered", async () => {
  expect(await bandwidthAfterRcm(hub(200_000, 5, 1), "symmetric")).toBe(199_998);
});
