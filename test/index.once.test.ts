import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../src/host/node/package.js";
import * as library from "../src/index.js";

// Each name is a promise to users: it may be joined by others, and never leaves.
test("the exports are these", () => {
  expect(Object.keys(library).sort().join(" ")).toBe(
    "DamnError archive convert extract list open openRemote verify write",
  );
});

test("the exported types are these", () => {
  const source = readFileSync(packagePath("src/index.ts"), "utf8");
  const names = [...source.matchAll(/export type \{([^}]+)\}|[{,]\s+type (\w+)/g)].flatMap(([, list, one]) =>
    (list ?? one).match(/\w+/g),
  );
  expect(names.sort().join(" ")).toBe(
    "ArchiveOptions ArchiveReport BatchesInput ConvertOptions ConvertReport Csr CsrInput CsrOptions DamnMatrix " +
      "ErrorCode ExtractOptions ExtractReport Header ListOptions ListReport MatrixInput OpenOptions Progress " +
      "RangeReader RemoteMatrix RemoteOptions SpmvOptions Triplets TripletsInput VerifyOptions VerifyReport Warning " +
      "WarningCode WriteOptions WriteReport",
  );
});
