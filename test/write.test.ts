import { join } from "node:path";
import { expect, test } from "vitest";
import { write } from "../src/index.js";
import { allEntries, csrOf, edgeValue, entriesOfCsr, firstDifference, KINDS, modelOf } from "./helpers/models.js";
import { scattered } from "./helpers/patterns.js";
import { filesIn, folderWith } from "./helpers/problems.js";
import { damnErrorOf } from "./helpers/reading.js";
import { opened } from "./helpers/saved.js";

async function written(csr, options = {}) {
  const path = join(folderWith(), "out.damn");
  const { warnings } = await write(path, csr, options);
  return { warnings, matrix: await opened(path) };
}

test.each(KINDS)("%s %s CSR comes back", async (field, symmetry) => {
  const finite = (...args) => edgeValue(...args).map((part) => (Number.isNaN(part) ? 1 : part));
  const model = modelOf(scattered([300, 200], 900), [field, symmetry], finite);
  const csr = csrOf(model);
  const { matrix } = await written({ ...csr, symmetry, values: field === "pattern" ? undefined : csr.values });
  expect(matrix.header.symmetry).toBe(symmetry);
  expect(firstDifference(entriesOfCsr(matrix.toCSR(), field), allEntries(model))).toBeUndefined();
});

test.each([
  [Float64Array, "float64"],
  [Float32Array, "float32"],
  [Int8Array, "int8"],
  [Int16Array, "int16"],
  [Int32Array, "int32"],
])("values keep the type of their array: %#", async (Values, scalarType) => {
  const values = Values.of(3, -4);
  const { matrix } = await written({ shape: [1, 2], rowptr: [0, 2], colids: [0, 1], values });
  expect(matrix.header.scalarType).toBe(scalarType);
  expect(matrix.toCSR().values).toEqual(values);
});

test("columns are sorted, and duplicates are summed with a warning", async () => {
  const { matrix, warnings } = await written({ shape: [1, 3], rowptr: [0, 3], colids: [2, 0, 2], values: [1, 2, 4] });
  expect(matrix.toCSR()).toMatchObject({ colids: Int32Array.of(0, 2), values: Float64Array.of(2, 5) });
  expect(warnings).toMatchObject([{ code: "DUPLICATES" }]);
});

test("either triangle of a symmetric matrix is enough", async () => {
  const upper = { shape: [2, 2], rowptr: [0, 2, 2], colids: [0, 1], values: [1, 2], comments: "two\nlines" };
  const { matrix } = await written({ ...upper, symmetry: "symmetric" });
  expect([...matrix.toCSR().values]).toEqual([1, 2, 2]);
  expect(matrix.comments()).toBe("two\nlines\n");
});

test.each([
  [{ shape: [2] }, "shape must be"],
  [{ rowptr: [0, 2] }, "rowptr must have 3 elements"],
  [{ rowptr: [0, 3, 2] }, "rowptr[2] is 2"],
  [{ rowptr: [1, 1, 2] }, "start at 0"],
  [{ colids: [1, 2] }, "colids[1] is 2"],
  [{ colids: [0.5, 0] }, "colids[0] is 0.5"],
  [{ values: [1, 2, 3] }, "values has 3 elements for 2 entries"],
  [{ values: [1, "2"] }, 'values[1] is "2", which is not a number'],
  [{ values: BigUint64Array.of(1n, 2n ** 63n) }, "not an int64"],
  [{ symmetry: "symmetric" }, "it is not symmetric"],
  [{ symmetry: "hermitian" }, "a real matrix cannot be hermitian"],
  [{ comments: ["two", "lines"] }, "comments must be one string"],
])("bad CSR is refused, and nothing is written: %#", async (change, message) => {
  const folder = folderWith();
  const csr = { shape: [2, 2], rowptr: [0, 1, 2], colids: [1, 0], values: [1, 2], ...change };
  const error = await damnErrorOf(write(join(folder, "out.damn"), csr));
  expect(error).toMatchObject({ code: "INVALID_ARGUMENT", message: expect.stringContaining(message) });
  expect(filesIn(folder)).toEqual([]);
});

test("a file descriptor is refused as an output", async () => {
  const error = await damnErrorOf(write(1 as never, { shape: [0, 0], rowptr: [0], colids: [] }));
  expect(error.code).toBe("INVALID_ARGUMENT");
});
