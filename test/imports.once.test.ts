import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../src/host/node/package.js";

/** Each may import only from those before it. "src" stands for the files at its top. */
const FOLDERS = "core entries format read spmv host matrix write formats plot operations archive src cli".split(" ");

function folderOf(path: string): string {
  const [root, below, ...deeper] = path.split("/");
  return root === "src" && deeper.length > 0 ? below : root;
}

const imports = ["src", "cli"]
  .flatMap((root) => readdirSync(packagePath(root), { recursive: true }).map((name) => join(root, name)))
  .filter((path) => path.endsWith(".ts"))
  .flatMap((path) =>
    [...readFileSync(packagePath(path), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, target]) => ({
      path,
      target: join(dirname(path), target),
    })),
  );

test("every folder has its place", () => {
  expect(new Set(imports.map(({ path }) => folderOf(path)))).toEqual(new Set(FOLDERS));
});

test("imports go one way", () => {
  const rankOf = (path: string) => FOLDERS.indexOf(folderOf(path));
  expect(imports.filter(({ path, target }) => rankOf(target) > rankOf(path))).toEqual([]);
});
