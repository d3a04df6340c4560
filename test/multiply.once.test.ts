import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { write } from "../src/index.js";
import { multiply } from "../src/operations/multiply.js";
import { folderWith } from "./helpers/problems.js";
import { damnErrorOf } from "./helpers/reading.js";

test("the vectors of a complex matrix count twice against the memory", async () => {
  const folder = folderWith();
  const [file, y] = [join(folder, "a.damn"), join(folder, "y.txt")];
  await write(file, { shape: [1, 99], rowptr: [0, 1], colids: [0], values: [1, 2] });
  expect((await damnErrorOf(multiply(file, y, { maxMemory: 1599 }))).code).toBe("LIMIT_EXCEEDED");
  expect((await multiply(file, y, { maxMemory: 1600 })).complex).toBe(true);
});

/** Multiplies [[1, 2], [0, 3]], or that times i. */
async function times(x: string, { output = "y.txt", values = [1, 2, 3] } = {}) {
  const folder = folderWith({ x });
  const [file, y] = [join(folder, "a.damn"), join(folder, output)];
  await write(file, { shape: [2, 2], rowptr: [0, 2, 3], colids: [0, 1, 1], values });
  const run = () => multiply(file, y, { x: join(folder, "x") });
  const report = await run();
  return { ...report, text: readFileSync(y, "utf8"), run };
}

test("each column of x gives a column of y", async () => {
  expect(await times("1 0 5\n0 1 7\n")).toMatchObject({ vectors: 3, text: "1 2 19\n0 3 21\n", warnings: [] });
  expect((await times("1 0 5\n0 1 7\n", { values: [0, 1, 0, 2, 0, 3] })).text).toBe("0 1 0 2 0 19\n0 0 0 3 0 21\n");
  expect((await times("1 0 5\n0 1 7\n", { output: "y.mtx" })).text).toMatch(/general\n2 3\n1\n0\n2\n3\n19\n21\n$/);
  expect((await damnErrorOf(times("1 2 3\n4 5 6\n7 8 9\n"))).message).toMatch(
    "x has 3 rows, but a 2 × 2 matrix needs 2",
  );
});

test.each([
  ["1 0.5\n2 0.25\n", "y.txt", ["look like indices"]],
  ["2 0.5\n1 0.25\n", "y.npy", ["two real vectors"]],
  ["2 0.5\n1 0.25\n", "y.txt", []],
])("two numbers a line are complex, with a warning where that is in doubt: %j to %s", async (x, output, doubts) => {
  const { complex, warnings } = await times(x, { output });
  expect(complex).toBe(true);
  expect(warnings.map(({ message }) => message)).toEqual(doubts.map((doubt) => expect.stringContaining(doubt)));
});

test("a compressed product is replaced by the next", async () => {
  const { run } = await times("1\n2\n", { output: "y.mtx.gz" });
  await expect(run()).resolves.toMatchObject({ vectors: 1 });
});
