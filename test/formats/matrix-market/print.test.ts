import fc from "fast-check";
import { expect, test } from "vitest";
import { mtx, reprint } from "./reading.js";

test.each([
  mtx("coordinate real general", "%", "%% Müller ", "2 2147483647 2", "1 2147483647 -0", "2 100000000 0"),
  mtx("coordinate complex symmetric", "3 3 2", "2 1 nan -nan", "3 3 inf -inf"),
  mtx("coordinate integer general", "1 3 3", "1 1 -9223372036854775808", "1 2 9223372036854775807", "1 3 0"),
  mtx("coordinate pattern symmetric", "2 2 1", "2 1"),
  mtx("coordinate real general", "0 0 0"),
  mtx("array real general", "0 3"),
  mtx("array integer general", "2 3", "1", "2", "3", "4", "5", "6"),
  mtx("array real skew-symmetric", "4 4", "1", "2", "3", "4", "5", "6"),
  mtx("array complex hermitian", "3 3", "1 0", "2 7", "3 8", "4 0", "5 9", "6 0"),
])("%j comes back byte for byte", async (text) => {
  expect(await reprint(text)).toBe(text);
});

test("coordinates come in row order, from the lower triangle", async () => {
  const kind = "coordinate real skew-symmetric";
  expect(await reprint(mtx(kind, "3 3 2", "3 1 1.50", "1 2 2D0"))).toBe(mtx(kind, "3 3 2", "2 1 -2", "3 1 1.5"));
});

test.each([1, 3])("reals get the shortest digits, as JavaScript prints them, on %i threads", async (threads) => {
  const powers = (base: number, least: number, most: number): number[] =>
    Array.from({ length: most - least + 1 }, (_, index) =>
      base === 2 ? 2 ** (least + index) : Number(`1e${least + index}`),
    );
  const edges = [...powers(2, -1074, 1023), ...powers(10, -323, 308), Number.MAX_VALUE];
  const neighbours = edges.flatMap((value) => [value, value * (1 - 2 ** -53), -value * (1 + 2 ** -52)]);
  const anyDouble = fc.double({ noNaN: true });
  const decimal = fc
    .tuple(fc.maxSafeInteger(), fc.nat(15), fc.nat(40))
    .map(([digits, cut, shift]) => Number(`${Math.trunc(digits / 10 ** cut)}e${shift - 25}`));
  const random = fc.sample(fc.oneof(anyDouble, decimal), { seed: 2, numRuns: 70_000, unbiased: true });
  const values = [...neighbours, ...random].filter((value) => value !== 0 && Number.isFinite(value));
  const text = mtx(
    "array real general",
    `${values.length} 1`,
    values.map((value) => value.toExponential(16)).join("\n"),
  );
  const lines = (await reprint(text, { threads })).split("\n").slice(2, -1);
  expect(lines).toHaveLength(values.length);
  expect(values.filter((value, index) => lines[index] !== String(value))).toEqual([]);
});

test("the longest lines fit", async () => {
  const lines = Array.from(
    { length: 9000 },
    (_, index) => `2147483647 ${2e9 + index} ${-1.2345678901234567e-6} ${-1.2345678901234567e-6}`,
  );
  const text = mtx("coordinate complex general", "2147483647 2147483647 9000", ...lines);
  expect((await reprint(text, { threads: 4 })) === text).toBe(true);
});

test("an array larger than the memory budget keeps its order", async () => {
  const text = mtx("array integer general", "700 400", Array.from({ length: 280_000 }, (_, index) => index).join("\n"));
  expect((await reprint(text, { maxMemory: 1 })) === text).toBe(true);
});

test("no comment can pass for an entry, and rounding is noted", async () => {
  const changes = { comments: "a\r1 1 1\r\nb", rounded: { from: "float64", maxRelativeError: 0.25 } } as const;
  const note = "% The values were rounded from float64, with a relative error of at most 0.25.";
  const kind = "coordinate real general";
  expect(await reprint(mtx(kind, "1 1 0"), {}, changes)).toBe(mtx(kind, "%a", "%1 1 1", "%b", note, "1 1 0"));
});
