import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { brokenRules, conformancePath, namesIn } from "../helpers/conformance.js";
import { filesIn } from "../helpers/problems.js";
import { assembledFiles } from "./generator/files.js";

test("the conformance files are what the generator assembles, each under a name of its own", () => {
  const files = assembledFiles();
  const stored = filesIn(conformancePath()).filter((path) => !/^(README|valid\/written-)/.test(path));
  expect(files.map(([path]) => path).sort()).toEqual(stored);
  const differing = files.filter(([path, content]) => !readFileSync(conformancePath(path)).equals(content));
  expect(differing.map(([path]) => path)).toEqual([]);
});

test("every invalid file has its rule, and every code of the specification has a file", () => {
  expect(Object.keys(brokenRules()).sort()).toEqual(namesIn("invalid").sort());
  const specified = readFileSync(conformancePath("../FORMAT.md"), "utf8").match(/(?<=\[)[A-Z_]+(?=\])/g);
  expect(new Set(Object.values(brokenRules()).map(({ code }) => code))).toEqual(new Set(specified));
});
