import { describe, expect, test } from "vitest";
import { allEntries, entriesOfCsr, firstDifference, modelOf, randomVector } from "./helpers/models.js";
import { banded, diagonals, inBlocks, joined, scattered, scrambled } from "./helpers/patterns.js";
import { saved } from "./helpers/saved.js";

describe.each([
  ["a band", banded(900, 3, 40), {}],
  ["a reordered band", scrambled(banded(900, 3, 9)), {}],
  ["blocks", joined(inBlocks(banded(300, 2, 9), 3), scattered([900, 900], 20)), {}],
  ["runs", diagonals(900, [-200, -1, 0, 1, 200]), {}],
  ["a packed file", scrambled(banded(900, 3, 9)), { compress: true, level: 1, reorder: "rcm" }],
])("a range of rows of %s", (_, pattern, options) => {
  test.each(["general", "symmetric", "skew-symmetric"] as const)("is a slice of the whole if %s", async (symmetry) => {
    const model = modelOf(pattern, ["real", symmetry]);
    const { matrix } = await saved(model, options);
    const wholes = { original: allEntries(model), stored: entriesOfCsr(matrix.toCSR({ order: "stored" }), "real") };
    for (const [order, whole] of Object.entries(wholes)) {
      for (const [start, stop] of [
        [0, 1],
        [4, 4],
        [301, 557],
        [899, 900],
      ]) {
        const slice = matrix.toCSR({ rows: [start, stop], order });
        const expected = whole
          .filter(([row]) => row >= start && row < stop)
          .map(([row, ...rest]) => [row - start, ...rest]);
        expect(slice.shape).toEqual([stop - start, 900]);
        expect(firstDifference(entriesOfCsr(slice, "real"), expected)).toBeUndefined();
      }
    }
  });
});

test.each([[[-1, 2]], [[3, 2]], [[0, 6]], [[0.5, 2]], [2]])("the rows %j are refused", async (rows) => {
  const { matrix } = await saved(modelOf(scattered([5, 5], 9), ["real", "general"]));
  expect(() => matrix.toCSR({ rows })).toThrow("rows must be [start, stop] with 0 ≤ start ≤ stop ≤ 5.");
});

test("a pattern gives ones", async () => {
  const { matrix } = await saved(modelOf(diagonals(3, [0]), ["pattern", "general"]));
  expect(matrix.toCSR().values).toEqual(Float64Array.of(1, 1, 1));
});

test("the length of a vector picks the order of the rows or of the columns", async () => {
  const { matrix } = await saved(modelOf(scattered([70, 40], 200), ["complex", "general"]), { reorder: "rcm" });
  const x = randomVector(80);
  expect(matrix.toOriginalOrder(matrix.spmv(matrix.toStoredOrder(x), { order: "stored" }))).toEqual(matrix.spmv(x));
  expect(() => matrix.toStoredOrder(new Float64Array(40))).toThrow("of length 140 or 80");
});

test("a change to the header misleads no later call", async () => {
  const { matrix } = await saved(modelOf(diagonals(3, [0]), ["pattern", "general"]));
  matrix.header.shape[1] = 1;
  expect(() => matrix.spmv(new Float64Array(1))).toThrow("needs 3");
});

test.each(["spmv", "toCSR", "toStoredOrder", "comments"])("%s throws after close", async (method) => {
  const { matrix } = await saved(modelOf(diagonals(3, [0]), ["real", "general"]));
  matrix[Symbol.dispose]();
  expect(() => matrix[method](new Float64Array(3))).toThrow(expect.objectContaining({ code: "CLOSED" }));
});
