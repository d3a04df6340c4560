import { expect, test } from "vitest";
import { parseReal, parseWhole } from "../../../src/formats/text/numbers.js";

test.each([
  ["1D+02", 100],
  ["-.5q1", -5],
  ["1.5+100", 1.5e100],
  ["+2.-101", 2e-101],
  ["-0", -0],
  ["Infinity", Infinity],
  ["-INF", -Infinity],
  ["1.#INF00e+000", Infinity],
  ["NaN", Number.NaN],
  ["-nan(ind)", Number.NaN],
  ["-1.#IND", Number.NaN],
])("%s is %d", (text, value) => {
  expect(parseReal(text, {})).toBe(value);
});

test.each(["", ".", "-", "e5", "1e", "1e+", "1.2.3", "0x10", "1_000", "--1", "1f", "infinite", "NA"])(
  "%j is no number",
  (text) => {
    expect(() => parseReal(text, { file: "a", line: 2 })).toThrow(/^a:2: .* is not a number/);
    expect(parseWhole(text)).toBeUndefined();
  },
);

test.each([
  ["007", 7n],
  ["-1.20e1", -12n],
  ["1e+05", 100000n],
  ["0e999999999999", 0n],
  ["-1e999999999999", -(10n ** 30n)],
  ["12e-1", undefined],
  ["1e-999999999999", undefined],
])("%s as a whole number is %s", (text, value) => {
  expect(parseWhole(text)).toBe(value);
});
