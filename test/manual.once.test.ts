import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../src/host/node/package.js";
import { COMMAND_PATH } from "./helpers/command.js";
import { folderWith } from "./helpers/problems.js";

const textOf = (page: string) => readFileSync(packagePath(page), "utf8");

function blocksOf(page: string, language: string): string[] {
  return [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);
}

/** Runs a script in a project that has the package installed and the clone's files at hand. */
function runInProject(shellScript: string, files = {}): string {
  const cwd = folderWith(files);
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(packagePath(), join(cwd, "node_modules/damn-matrix"));
  for (const name of ["fixtures", "examples", "dist", "scripts"]) symlinkSync(packagePath(name), join(cwd, name));
  const env = { ...process.env, NODE: process.execPath, DAMN: COMMAND_PATH };
  const prelude = 'damn() { "$NODE" "$DAMN" "$@"; }\nnode() { "$NODE" "$@"; }\n';
  return execFileSync("sh", ["-ec", prelude + shellScript], { cwd, env, encoding: "utf8" });
}

const demo = JSON.parse(textOf("package.json")).scripts.demo.split(" && ").at(-1);

test("the README's first command converts the mesh, and RCM mends it", () => {
  expect(blocksOf("README.md", "sh")[0]).toMatch(/^npm run demo .*\nnpm test\n$/);
  expect(runInProject(demo)).toMatch(/bandwidth +998 → 26 \(RCM\)/);
});

test("the README's commands run", () => {
  const commands = blocksOf("README.md", "sh").find((block) => block.startsWith("damn "));
  const output = runInProject(`${commands}\nls y.mtx archive/*`);
  expect(output).toContain("archive/scrambled-mesh.damn");
});

test.each([
  ["README.md", "1010 rows, 6702 entries\n"],
  ["docs/library.md", "Float64Array(2) [ 201, 30 ]\n"],
])("the code in %s runs", (page, output) => {
  expect(runInProject("node code.mjs", { "code.mjs": blocksOf(page, "js")[0] })).toBe(output);
});

test("the example solves its system", () => {
  const output = runInProject(blocksOf("docs/products.md", "sh")[0].replace("npm run demo", demo));
  const [, steps, residual] = /(\d+) steps, .* = (.+)\n$/.exec(output);
  expect(Number(steps)).toBeGreaterThan(5);
  expect(Number(residual)).toBeLessThan(1e-9);
});

test("the manual lists the codes of errors and warnings, and no others", () => {
  const codesIn = (pattern: RegExp, ...pages: string[]) =>
    new Set(pages.flatMap((page) => [...textOf(page).matchAll(pattern)].map(([, code]) => code)));
  const codes = codesIn(/^ {2}\| "([A-Z_]+)"/gm, "src/core/errors.ts", "src/core/warnings.ts");
  expect(codes).toContain("IO_ERROR");
  expect(codesIn(/`([A-Z][A-Z_]+)`/g, "docs/messages.md")).toEqual(codes);
});

const pagesIn = (folder: string) =>
  readdirSync(packagePath(folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name));

test.each([".", "docs", "spec", "spec/conformance", "python"].flatMap(pagesIn))(
  "the links of %s lead to files",
  (page) => {
    const targets = [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(packagePath(dirname(page), target)))).toEqual([]);
  },
);
