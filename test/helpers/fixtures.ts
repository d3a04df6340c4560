import { readFileSync } from "node:fs";
import { packagePath } from "../../src/host/node/package.js";

/** The bytes of a file in fixtures/. */
export function fixture(path: string): Buffer {
  return readFileSync(packagePath("fixtures", path));
}
