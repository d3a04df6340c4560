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
