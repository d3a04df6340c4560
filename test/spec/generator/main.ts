// `npm run conformance` writes spec/conformance/. It removes nothing.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { packagePath } from "../../../src/support/package.js";
import { assembledFiles } from "./files.js";

const files = assembledFiles();
for (const [name, content] of files) {
  const path = packagePath("spec/conformance", name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
console.log(`Wrote ${files.length} files.`);
