import fc from "fast-check";
import { expect, test } from "vitest";
import { allocateBatch, floatsOf, integersOf } from "../../../src/entries/batch.js";
import { LEAST_ROOM, scanLines } from "../../../src/formats/matrix-market/scan.js";
import { parseReal, parseWhole } from "../../../src/formats/text/numbers.js";

const VALUE_ONLY = {
  indices: 0,
  base: 1,
  rows: 1,
  cols: 1,
  values: 1,
  integer: false,
  magnitudeLimit: Infinity,
  dropsRest: false,
};
const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns: number): T[] =>
  fc.sample(arbitrary, { seed: 1, numRuns, unbiased: true });

/** The words that the scanner took, with their values. Native code has one path for lines with indices, and one for all. */
function scanned(words: string[], integer = false): [string, number | bigint][] {
  const batch = allocateBatch(LEAST_ROOM, "real");
  const values = integer ? integersOf(batch) : floatsOf(batch);
  return [0, 2].flatMap((indices) => {
    const text = Buffer.from(words.map((word) => `${"1 ".repeat(indices)}${word}\n`).join(""));
    const scan = scanLines(text, { ...VALUE_ONLY, indices, integer }, batch, 2);
    const taken = [...words.keys()].filter((slot) => batch.rows[slot] >= 0);
    expect(scan).toMatchObject({ lines: words.length, unusual: words.length - taken.length });
    return taken.map((slot): [string, number | bigint] => [words[slot], values[slot]]);
  });
}

const misread = (taken: [string, number | bigint][]) =>
  taken.filter(([word, value]) => !Object.is(value, Number(word)));

test("nearly all printed doubles are taken, and rounded correctly", () => {
  const doubles = sample(fc.tuple(fc.double({ min: -1e200, max: -1e-200, noNaN: true }), fc.nat(28)), 20_000);
  const words = doubles.flatMap(([value, digits]) => [String(-value), value.toExponential(digits)]);
  const taken = scanned(words);
  expect(misread(taken)).toEqual([]);
  expect(taken.length / (2 * words.length)).toBeGreaterThan(0.99);
});

test("numbers at and beside the midpoint of two doubles are not misread", () => {
  const words = sample(fc.tuple(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), fc.integer({ min: -20, max: 40 })), 5000).flatMap(
    ([significand, shift]) => {
      const midpoint = (2n * significand + 1n) * (shift < 0 ? 5n : 2n) ** BigInt(Math.abs(shift));
      return [-1n, 0n, 1n].map((step) => `${midpoint + step}e${Math.min(shift, 0)}`);
    },
  );
  const edges = [
    "1.7976931348623157e308",
    "1.7976931348623159e308",
    "2.2250738585072011e-308",
    "2.2250738585072014e-308",
    "5e-324",
    "1e23",
  ];
  const taken = scanned([...words, ...edges]);
  expect(misread(taken)).toEqual([]);
  expect(taken.length).toBeGreaterThan(1000);
});

test("whatever is taken has the value that the parser would give it", () => {
  const unit = fc.constantFrom(..."0019..+-eD ", "00000000", "12345678", "9007199254740993", "/", ":", "é");
  const words = sample(fc.string({ unit, maxLength: 6 }), 40_000);
  const reals = scanned(words);
  const integers = scanned(words, true);
  expect(reals.filter(([word, value]) => !Object.is(value, parseReal(word.trim(), {})))).toEqual([]);
  expect(integers.filter(([word, value]) => value !== parseWhole(word.trim()))).toEqual([]);
  expect(Math.min(reals.length, integers.length)).toBeGreaterThan(2000);
});

test("indices of every length are taken", () => {
  const indices = Array.from({ length: 10 }, (_, length) => Number("1987654320".slice(0, length + 1)));
  const pairs = indices.flatMap((row) => indices.map((col) => [row, col]));
  const batch = allocateBatch(LEAST_ROOM, "pattern");
  const format = { ...VALUE_ONLY, indices: 2, base: 0, rows: 2e9, cols: 2e9, values: 0 };
  scanLines(Buffer.from(pairs.map((pair) => `${pair.join(" ")}\n`).join("")), format, batch, 1);
  expect(pairs.map((_, slot) => [batch.rows[slot], batch.cols[slot]])).toEqual(pairs);
});

test("a scan stops when the batch is full, and points to the lines that it passed on", () => {
  const batch = allocateBatch(LEAST_ROOM, "pattern");
  const format = { ...VALUE_ONLY, indices: 2, rows: 2, cols: 3, values: 0 };
  const scan = scanLines(Buffer.from(`3 1\r\n1 0\r\n${"2 3\r\n".repeat(2 * LEAST_ROOM)}`), format, batch, 3);
  expect(scan).toMatchObject({ bytes: 5 * scan.lines, unusual: 2 });
  expect(scan.lines).toBeLessThanOrEqual(LEAST_ROOM);
  expect([batch.rows[0], batch.rows[1], batch.rows[scan.lines - 1], batch.cols[scan.lines - 1]]).toEqual([
    ~0,
    ~5,
    1,
    2,
  ]);
});
