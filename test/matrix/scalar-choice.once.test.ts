import { expect, test } from "vitest";
import { converted, damnErrorOf } from "../helpers/reading.js";
import { saved } from "../helpers/saved.js";

function rowOf(field: string, values: (number | bigint | number[])[], symmetry = "general") {
  const entries = values.map((value, col) => [values.length, col, [value].flat()]);
  return { shape: [values.length + 1, values.length + 1], field, symmetry, entries };
}

test.each([
  ["real", [448, 2 ** -9, -0, Number.NaN], "float8"],
  ["real", [Infinity], "float16"],
  ["real", [65_504, 2 ** -24], "float16"],
  ["real", [65_505], "float32"],
  ["real", [0.1], "float64"],
  ["complex", [[0.5, 2 ** -149]], "complex[float32]"],
  ["complex", [[0.5, 0.1]], "complex[float64]"],
  ["integer", [127n, -128n], "int8"],
  ["integer", [128n], "int16"],
  ["integer", [-32_769n], "int32"],
  ["integer", [2n ** 31n], "int64"],
])("smallest stores %s %s exactly, as %s", async (field, values, scalarType) => {
  const { matrix, report } = await saved(rowOf(field, values), { scalar: "smallest" });
  expect(matrix.header.scalarType).toBe(scalarType);
  expect(matrix.header.rounded).toBeUndefined();
  expect(report.warnings).toEqual([]);
  expect([...matrix.toCSR().values].map(Number)).toEqual(values.flat().map(Number));
});

test("an integer type holds the mirrored entries too", async () => {
  const { matrix } = await saved(rowOf("integer", [-128n], "skew-symmetric"), { scalar: "smallest" });
  expect(matrix.toCSR().values).toEqual(Int16Array.of(128, -128));
});

test.each([
  ["float32", [0.1, 1], [Math.fround(0.1), 1]],
  // Halfway cases go to the even neighbour, in one step: through float32 the third would go down.
  ["float16", [2049, 2051, 2049.0000001, 65_519], [2048, 2052, 2050, 65_504]],
  ["float8", [17, 19, 463, 0.003], [16, 20, 448, 2 ** -8]],
])("%s rounds to nearest, reports the error and marks the file", async (scalar, values, rounded) => {
  const { matrix, report, path } = await saved(rowOf("real", values), { scalar });
  const worst = Math.max(...values.map((value, k) => Math.abs(rounded[k] - value) / value));
  expect([...matrix.toCSR().values]).toEqual(rounded);
  expect(matrix.header.rounded).toEqual({ from: "float64", maxRelativeError: worst });
  expect(report.warnings).toEqual([{ code: "ROUNDED", message: expect.stringContaining(worst.toExponential(2)) }]);
  expect(String(await converted(path, { compress: true }))).toContain('"rounded":{"from":"float64"');
});

test.each([
  ["real", [1, 1e39], "float32", "1e+39, at (3, 2), overflows float32"],
  ["real", [65_520], "float16", "overflows float16"],
  ["real", [465], "float8", "overflows float8"],
  ["real", [Infinity], "float8", "overflows float8"],
  ["real", [2.5], "int32", "no integer type holds the entry at (2, 1)"],
  ["integer", [128n], "int8", "overflow int8"],
  ["complex", [[1, 1]], "float16", "a complex matrix cannot be stored as float16"],
])("%s %s is refused as %s", async (field, values, scalar, message) => {
  expect((await damnErrorOf(saved(rowOf(field, values), { scalar }))).message).toContain(message);
});

test("a large integer is rounded to float32 in one step", async () => {
  // The nearest float64 of each lies halfway between two float32, and would go to the even one.
  const [low, step] = [2n ** 60n, 2n ** 37n];
  const values = [low + step / 2n + 1n, -(low + step / 2n + 1n), low + (3n * step) / 2n - 1n, low + step / 2n];
  const { matrix } = await saved(rowOf("integer", values), { scalar: "float32" });
  expect(Array.from(matrix.toCSR().values, BigInt)).toEqual([low + step, -low - step, low + step, low]);
  expect(matrix.header.rounded?.maxRelativeError).toBe(2 ** -24 / (1 + 2 ** -24));
});

test("a scalar type for a pattern is said to have no effect", async () => {
  const { matrix, report } = await saved(rowOf("pattern", [[]]), { scalar: "float32" });
  expect(matrix.header.scalarType).toBe("pattern");
  expect(report.warnings).toMatchObject([{ code: "SCALAR_IGNORED" }]);
});
