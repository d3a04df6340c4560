import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../src/host/node/package.js";
import * as library from "../src/index.js";

// Each name is a promise to users: it may be joined by others, and never leaves.
test("the exports are these", () => {
  expect(Object.keys(library).sort()).toEqual(["DamnError", "convert", "open", "openRemote", "write"]);
});

test("the exported types are these", () => {
  const source = readFileSync(packagePath("src/index.ts"), "utf8");
  const names = [...source.matchAll(/export type \{(.+?)\}|[{,] type (\w+)/g)].flatMap(([, list, one]) =>
    (list ?? one).trim().split(", "),
  );
  expect(names.sort().join(" ")).toBe(
    "ConvertOptions ConvertReport Csr CsrInput CsrOptions DamnMatrix ErrorCode Header OpenOptions Progress " +
      "SpmvOptions Warning WriteOptions WriteReport",
  );
});
