import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { bundle } from "../helpers/bundle.js";
import { folderWith, mtx } from "../helpers/problems.js";
import { zipOf } from "../helpers/zip.js";

const PROGRAM = `
  import { archive, extract, list, verify } from "damn-matrix";
  const { archived, failed } = await archive(["in"], "out", { threads: 3, maxMemory: "2G", level: 1 });
  const { problems } = await list("out");
  const { restorable } = await verify(["out"], { against: "in" });
  const { extracted } = await extract(["out"], "back");
  console.log(JSON.stringify([failed, archived.length, problems.length, restorable, extracted.length]));`;

test("the functions on archives work from a bundle, which has no workers and no files for the page", async () => {
  const { "/main.js": code } = await bundle(PROGRAM, { platform: "node", format: "esm" });
  const zip = await zipOf({ "c.mtx": mtx(3) });
  const cwd = folderWith({ "main.mjs": code, "in/a.mtx": mtx(1), "in/b.mtx": mtx(2), "in/c.zip": zip });
  const output = execFileSync(process.execPath, ["main.mjs"], { cwd, env: {}, encoding: "utf8" });
  expect(JSON.parse(output)).toEqual([[], 3, 3, 3, 3]);
});
