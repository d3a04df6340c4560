import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../src/host/node/package.js";
import { write } from "../../src/index.js";
import { folderWith } from "../helpers/problems.js";

test.each([
  [[4, 1, 1, 3], 0, /^2 steps/],
  [[4, 1, 2, 3], 1, /not real and symmetric/],
  [[1, 2, 2, 1], 1, /not positive definite/],
  [[1, 1, 1, 1], 1, /converge/],
])("the example of conjugate gradients, given %j, ends with status %i", async (values, status, message) => {
  const path = join(folderWith(), "a.damn");
  await write(path, { shape: [2, 2], rowptr: [0, 2, 4], colids: [0, 1, 0, 1], values });
  const outcome = spawnSync(process.execPath, [packagePath("examples/conjugate-gradients.js"), path]);
  expect(`${outcome.stdout}${outcome.stderr}`).toMatch(message);
  expect(outcome.status).toBe(status);
});
