// The files are assembled here as PETSc's MatView and VecView write them.
import { expect, test } from "vitest";
import { damnErrorOf } from "../../helpers/reading.js";
import { readContents } from "./contents.js";

const [MATRIX, VECTOR, INDEX_SET, BAG] = [1211216, 1211214, 1211218, 1211219];

const int32 = (...items: number[]) => Buffer.from(Int32Array.from(items).buffer).swap32();
const int64 = (...items: number[]) => Buffer.from(BigInt64Array.from(items, BigInt).buffer).swap64();
const float32 = (...items: number[]) => Buffer.from(Float32Array.from(items).buffer).swap32();
const float64 = (...items: number[]) => Buffer.from(Float64Array.from(items).buffer).swap64();
const file = (...parts: Buffer[]) => Buffer.concat(parts);

/** Entries at (0, 2) and (2, 0) of a 3 × 4 matrix. */
const STRUCTURE = [MATRIX, 3, 4, 2, 1, 0, 1, 2, 0];
const REAL = file(int32(...STRUCTURE), float64(0.1, -0.7));

test.each([
  ["float64", REAL, ["0 2 0.1", "2 0 -0.7"], []],
  ["float64", file(int64(...STRUCTURE), float64(0.1, -0.7)), ["0 2 0.1", "2 0 -0.7"], []],
  ["float64", file(int32(...STRUCTURE), float64(4, -1)), ["0 2 4", "2 0 -1"], ["TYPE_ASSUMED"]],
  ["float32", file(int32(...STRUCTURE), float32(0.5, 3)), ["0 2 0.5", "2 0 3"], ["TYPE_ASSUMED"]],
  ["complex[float64]", file(int64(...STRUCTURE), float64(1, 2, 3, 4)), ["0 2 1 2", "2 0 3 4"], []],
  ["float64", file(int32(MATRIX, 2, 2, -1), float64(0.1, 0, 3, 4)), ["0 0 0.1", "0 1 0", "1 0 3", "1 1 4"], []],
  ["float64", file(REAL, int32(BAG, 0)), ["0 2 0.1", "2 0 -0.7"], ["MEMBER_LEFT_OUT"]],
])("reads %s (%#)", async (scalarType, content, entries, warnings) => {
  expect(await readContents(content)).toMatchObject({ scalarType, entries, warnings });
});

test("complex float32 is as wide as float64, and needs the option", async () => {
  const content = file(int32(...STRUCTURE), float32(1, 0.5, 3, -4));
  const message = expect.stringContaining('`field: "complex"`');
  expect(await damnErrorOf(readContents(content))).toMatchObject({ code: "AMBIGUOUS_INPUT", message });
  expect((await readContents(content, { field: "complex" })).entries).toEqual(["0 2 1 0.5", "2 0 3 -4"]);
  expect(await readContents(content, { field: "real" })).toMatchObject({ scalarType: "float64", warnings: [] });
});

test("further objects become attachments, and any can be selected", async () => {
  const content = file(
    REAL,
    int32(VECTOR, 2),
    float64(5, 6),
    int32(INDEX_SET, 1, 7),
    int32(MATRIX, 1, 1, 1, 1, 0),
    float64(8),
  );
  const attachments = { "vector_1.mtx": ["0 0 5", "1 0 6"], "index_set_1.mtx": ["0 0 7"], "matrix_2.mtx": ["0 0 8"] };
  expect((await readContents(content)).attachments).toEqual(attachments);
  expect((await readContents(content, { select: "matrix_2" })).entries).toEqual(["0 0 8"]);
});

test("a complex matrix may be followed by complex and real vectors", async () => {
  const content = file(
    int32(...STRUCTURE),
    float32(1, 0, 3, 0),
    int32(VECTOR, 1),
    float32(5, 6),
    int32(VECTOR, 1),
    float32(7),
  );
  const attachments = { "vector_1.mtx": ["0 0 5 6"], "vector_2.mtx": ["0 0 7"] };
  expect(await readContents(content)).toMatchObject({ field: "complex", attachments, warnings: [] });
});

test.each([
  [REAL.subarray(0, -1), "TRUNCATED"],
  [REAL.subarray(0, 10), "TRUNCATED"],
  [file(REAL, int32(VECTOR, 3), float64(1)), "TRUNCATED"],
  [file(int32(MATRIX, 2 ** 31 - 1, 4, 2 ** 31 - 1)), "TRUNCATED"],
  [file(int32(MATRIX, 3, 4, 2, 1, 0, 1, 4, 0), float64(0.1, 0.1)), "INVALID_INPUT"],
  [file(int32(MATRIX, 3, 4, 2, 3, -2, 1, 2, 0), float64(0.1, 0.1)), "INVALID_INPUT"],
  [file(int32(MATRIX, 3, 4, 2, 1, 1, 1, 2, 0), float64(0.1, 0.1)), "INVALID_INPUT"],
])("refuses damage (%#)", async (content, code) => {
  expect((await damnErrorOf(readContents(content))).code).toBe(code);
});
