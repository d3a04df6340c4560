// `npm run conformance` writes spec/conformance/. It removes nothing.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { packagePath } from "../../../src/host/node/package.js";
import { assembledFiles, filesOf } from "./files.js";
import { writtenFiles } from "./written.js";

const files = [...assembledFiles(), ...(await writtenFiles()).flatMap(filesOf)];
for (const [name, content] of files) {
  const path = packagePath("spec/conformance", name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
console.log(`Wrote ${files.length} files.`);
