import { describe, expect, test } from "vitest";
import type { ReadOptions } from "../../../src/formats/read-options.js";
import { converted, damnErrorOf, inChunks } from "../../helpers/reading.js";
import { mtx, read, refusal } from "./reading.js";

const REAL = "coordinate real general";
const INTEGER = "coordinate integer general";

/** A column with these values. */
const column = (field: string, ...values: string[]): string =>
  mtx(`array ${field} general`, `${values.length} 1`, ...values);
const valuesOf = async (text: string) => (await read(text)).entries.map((entry) => entry[2]);

describe("following the advice of a message", () => {
  // biome-ignore format: a row a case
  const CASES: [name: string, text: string, flag: string, options: ReadOptions, entries: unknown[]][] = [
    ["zero-based", mtx(REAL, "2 2 2", "1 1 5", "1 0 6"), '`zeroBased', { zeroBased: true }, [[2, 1, 6], [2, 2, 5]]],
    ["no banner", "% c\n2 2 1\n1 2 3\n", '`field: "real', { field: "real" }, [[1, 2, 3]]],
    ["no banner, one triangle", "2 2 1\n1 2 3\n", '`symmetry', { field: "real", symmetry: "symmetric" }, [[2, 1, 3]]],
    ["no banner on an array", "1 2\n4\n5\n", '`field', { field: "integer" }, [[1, 1, 4n], [1, 2, 5n]]],
    ["a title", `Beam\n\n2 2 1\n${mtx(REAL, "1 1 1", "1 1 2")}`, '`skipLines: 3`', { skipLines: 3 }, [[1, 1, 2]]],
    ["a title and no banner", "Beam\n1 1 1\n1 1 2\n", '`skipLines: 1` and `field', { skipLines: 1, field: "real" }, [[1, 1, 2]]],
    ["weights kept", mtx("coordinate pattern general", "1 1 1", "1 1 .5"), '`field: "real', { field: "real" }, [[1, 1, 0.5]]],
    ["weights dropped", mtx("coordinate pattern general", "1 2 2", "1 1", "1 2 7"), '`field: "pattern', { field: "pattern" }, [[1, 1], [1, 2]]],
    ["no values", mtx(REAL, "1 1 1", "1 1"), '`field: "pattern', { field: "pattern" }, [[1, 1]]],
    ["two values", mtx(REAL, "1 1 1", "1 1 2 3"), '`field: "complex', { field: "complex" }, [[1, 1, 2, 3]]],
    ["three values", mtx(REAL, "1 1 1", "1 1 2 3 4"), '`field: "pattern', { field: "pattern" }, [[1, 1]]],
    ["one value of two", column("complex", "2"), '`field: "real', { field: "real" }, [[1, 1, 2]]],
    ["a pattern array", column("pattern", "2"), '`field: "real', { field: "real" }, [[1, 1, 2]]],
    ["an unknown field", column("quad", "2"), '`field: "real', { field: "real" }, [[1, 1, 2]]],
    ["no symmetry", mtx("array real", "1 1", "2"), '`symmetry: "general', { symmetry: "general" }, [[1, 1, 2]]],
    ["a skew pattern", mtx("coordinate pattern skew-symmetric", "2 2 1", "2 1"), '`symmetry: "symmetric', { symmetry: "symmetric" }, [[2, 1]]],
    ["not square", mtx("coordinate real symmetric", "1 2 1", "1 2 3"), '`symmetry: "general', { symmetry: "general" }, [[1, 2, 3]]],
    ["both triangles", mtx("coordinate real symmetric", "2 2 2", "1 2 3", "2 1 4"), '`symmetry: "general', { symmetry: "general" }, [[1, 2, 3], [2, 1, 4]]],
    ["a full symmetric array", mtx("array real symmetric", "2 2", "1", "2", "2", "3"), '`symmetry: "general', { symmetry: "general" }, [[1, 1, 1], [1, 2, 2], [2, 1, 2], [2, 2, 3]]],
  ];

  test.each(CASES)("%s", async (_, text, flag, options, entries) => {
    expect(await refusal(text)).toMatchObject({ code: "AMBIGUOUS_INPUT", message: expect.stringContaining(flag) });
    expect((await read(text, options)).entries).toEqual(entries);
  });

  test("dropping the values keeps a comment beside them", async () => {
    const text = mtx(REAL, "2 2 2", "1.0e+00 2.0e+00 x y", "2 1 7 %seven");
    const { entries, comments } = await read(text, { field: "pattern" });
    expect([entries.join(" "), comments]).toEqual(["1,2 2,1", "seven\n"]);
  });

  test("skipped lines become comments", async () => {
    expect((await read(`Beam\n% by us\n${column("real", "1")}`, { skipLines: 2 })).comments).toBe("Beam\n by us\n");
  });

  test.each([{ skipLines: -1 }, { skipLines: 0.5 }, { field: "float" }, { symmetry: "upper" }, { zeroBased: "no" }])(
    "the option %o is refused",
    async (options) => {
      const converting = converted(inChunks(column("real", "1")), options as ReadOptions);
      expect((await damnErrorOf(converting)).code).toBe("INVALID_ARGUMENT");
    },
  );
});

describe("banners", () => {
  test.each([
    ["%%matrixmarket MATRIX Array Double GENERAL", []],
    ["%%Matrix Market matrix array real general", ["NONSTANDARD_BANNER"]],
    ["MatrixMarket matrix array real general", ["NONSTANDARD_BANNER"]],
    ["%%MatrixMarket matrix array real general made by us", ["NONSTANDARD_BANNER"]],
  ])("%s", async (banner, warnings) => {
    expect(await read(`${banner}\n1 1\n2\n`)).toMatchObject({ field: "real", entries: [[1, 1, 2]], warnings });
  });

  test.each([
    ["coordinate", "3 1\n2 7"],
    ["coordinate", "3 1 1\n2 1 7"],
    ["array", "3\n0\n7\n0"],
  ])("a vector in %s form is a column", async (format, body) => {
    const { shape, entries } = await read(`%%MatrixMarket vector ${format} unsigned-integer general\n${body}\n`);
    expect(shape).toEqual([3, 1]);
    expect(entries).toContainEqual([2, 1, 7n]);
  });
});

test.each([
  ["real symmetric", ["1", "2", "3", "4", "5", "6"], "1,1,1 2,1,2 2,2,4 3,1,3 3,2,5 3,3,6"],
  ["integer skew-symmetric", ["1", "2", "3"], "2,1,1 3,1,2 3,2,3"],
  ["complex hermitian", ["1 0", "2 7", "3 8", "4 0", "5 9", "6 0"], "1,1,1,0 2,1,2,7 2,2,4,0 3,1,3,8 3,2,5,9 3,3,6,0"],
])("a %s array lists its lower triangle by column", async (kind, values, expected) => {
  expect((await read(mtx(`array ${kind}`, "3 3", ...values))).entries.join(" ")).toBe(expected);
});

test("a symmetric file may take each position from either triangle", async () => {
  const { entries } = await read(mtx("coordinate complex hermitian", "3 3 2", "1 2 1 2", "3 1 3 4"));
  expect(entries.join(" ")).toBe("2,1,1,-2 3,1,3,4");
});

describe("values", () => {
  test("real values under integer make the matrix real", async () => {
    const words = ["3", "1e30", "-0", "-0e1", "-inf", "9007199254740994", "1.00000000000000001"];
    expect(await valuesOf(column("integer", ...words))).toEqual([3, 1e30, -0, -0, -Infinity, 2 ** 53 + 2, 1]);
    for (const word of ["1e30", "nan", "1.00000000000000001", "1e-200"]) {
      expect(await read(column("integer", word))).toMatchObject({ field: "real", warnings: ["REAL_UNDER_INTEGER"] });
    }
  });

  test("−0 among integers is 0", async () => {
    const matrix = await read(column("integer", "-0", "-0.000e+00", "-0e5", "4"));
    expect(matrix).toMatchObject({ field: "integer", warnings: [] });
    expect(matrix.entries.map((entry) => entry[2])).toEqual([0n, 0n, 0n, 4n]);
  });

  test("whole numbers in any form stay integers", async () => {
    const words = ["+7", "2.000e+00", "-1200e-2", "9.007199254740993D15", "9223372036854775807", "0.0"];
    expect(await valuesOf(column("integer", ...words))).toEqual([7n, 2n, -12n, 2n ** 53n + 1n, 2n ** 63n - 1n, 0n]);
  });

  test.each([
    [["9007199254740993", "2.75"], 3],
    [["2.75", "1", "-9007199254740993"], 5],
    [["9223372036854775808"], 3],
    [["0.5", "-9223372036854775809"], 4],
  ])("the integers %j are rounded only on request", async (words, line) => {
    const text = column("integer", ...words);
    expect(await refusal(text)).toMatchObject({
      code: "INEXACT",
      line,
      message: expect.stringContaining('`field: "real'),
    });
    expect((await read(text, { field: "real" })).entries.map((entry) => entry[2])).toEqual(words.map(Number));
  });

  test("a fraction is refused where integers were asked for", async () => {
    expect(await refusal(column("real", "-0", "2.5"), { field: "integer" })).toMatchObject({
      code: "INEXACT",
      line: 4,
    });
  });

  test("underflow gets a warning, and zero does not", async () => {
    expect(await read(column("real", "-1e-400"))).toMatchObject({ entries: [[1, 1, -0]], warnings: ["UNDERFLOW"] });
    expect((await read(column("real", "0.0e-400", "0+12"))).warnings).toEqual([]);
  });

  test("a comma is decimal only if some value shows that it cannot separate thousands", async () => {
    expect(await valuesOf(column("real", "1,250", "0,125"))).toEqual([1.25, 0.125]);
    expect(await refusal(column("real", "7", "1,250"))).toMatchObject({
      line: 4,
      message: expect.stringMatching(/thousands/),
    });
  });
});

test.each([
  ["", "TRUNCATED", undefined, /empty/],
  ["% only this\n", "TRUNCATED", undefined, /ends before/],
  ["Dear all,\nhello\n", "UNSUPPORTED_FORMAT", 1, /no Matrix Market banner/],
  [mtx("sparse real general"), "INVALID_INPUT", 1, /"sparse" in the banner/],
  [mtx(REAL, "% c"), "TRUNCATED", 2, /before its size line/],
  [mtx(REAL, "2 2"), "INVALID_INPUT", 2, /rows, columns, entries/],
  [mtx(REAL, "2 -2 0"), "INVALID_INPUT", 2, /not a size line/],
  [mtx(REAL, "0 0 1", "1 1 1"), "INVALID_INPUT", 3, /row 1 is outside/],
  [mtx(REAL, "2 2 1", "1.5 1 1"), "INVALID_INPUT", 3, /"1.5" is not a row number/],
  [mtx(REAL, "2 2 1", "1 -1 1"), "INVALID_INPUT", 3, /column -1 is outside/],
  [mtx(REAL, "2 2 1", "18446744073709551617 1 1"), "INVALID_INPUT", 3, /is outside/],
  [mtx(REAL, "2 2 1", "1,1,1"), "INVALID_INPUT", 3, /blanks between/],
  [mtx("array real general", "1 1", "two words"), "INVALID_INPUT", 3, /"two words" is not an entry/],
  [mtx(REAL, "2 2 1", "1 1 1E310"), "INEXACT", 3, /beyond the range/],
  [mtx(REAL, "2 2 1", "1 1 \x1b[2J"), "INVALID_INPUT", 3, /"\\u001b\[2J" is not a number/],
  [mtx(REAL, "2 2 2", "1 1 1", "2 2"), "INVALID_INPUT", 4, /a number is missing/],
  [mtx(REAL, "2 2 2", "1 1 1", "2 2-3"), "INVALID_INPUT", 4, /a number is missing/],
  [
    mtx("coordinate real skew-symmetric", "2 2 3", "1 1 0", "%", "2 2 5", "2 1 1"),
    "INVALID_INPUT",
    5,
    /diagonal.*zero/,
  ],
  [mtx("array complex hermitian", "2 2", "1 0", "2 3", "", "4 5"), "INVALID_INPUT", 6, /diagonal.*real/],
  [mtx(INTEGER, "2 2 2", "1 1 1", "2 2 3 4"), "INVALID_INPUT", 4, /extra column/],
  [mtx(INTEGER, "2 2 1", "1 1 1", "", "2 2 3"), "INVALID_INPUT", 5, /declares 1 entry, but the file has 2/],
])("%j is refused", async (text, code, line, message) => {
  expect(await refusal(text)).toMatchObject({ code, line, message: expect.stringMatching(message) });
});

describe("files of several batches", () => {
  const COUNT = 280_000;
  const entries = Array.from({ length: COUNT }, (_, index) => `${index + 2} 1 ${index}`);
  const file = (kind: string, body: string, last: string): string =>
    mtx(kind, `${COUNT + 1} ${COUNT + 1} ${COUNT + 1}`, body, last);

  test.each([{ threads: 1 }, { threads: 3, maxMemory: 1 }])(
    "a late fraction converts all before it, with %o",
    async (options) => {
      const matrix = await read(file(INTEGER, entries.join("\r\n"), "1 1 0.5"), options);
      expect(matrix.entries).toHaveLength(COUNT + 1);
      expect(matrix.entries.filter(([row, , value]) => value !== row - 2)).toEqual([[1, 1, 0.5]]);
    },
  );

  test("both lines of a mirrored pair are found among blank lines and comments", async () => {
    const text = file("coordinate integer symmetric", entries.join("\n\n%\n"), "1 200002 9");
    const { message } = await refusal(text, { chunkBytes: 300_001, maxMemory: 1 });
    expect(message).toContain(`line ${3 + 3 * 200_000} gives (200002, 1) and line ${3 * COUNT + 1} gives (1, 200002)`);
  });

  test("an abort ends the reading", async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(read(file(REAL, entries.join("\n"), "1 1 1"), options)).rejects.toMatchObject({ name: "AbortError" });
  });
});
