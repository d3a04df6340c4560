// `npm run conformance` adds to spec/conformance/. A file that is there is frozen, and only the list of rules grows.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { packagePath } from "../../../src/host/node/package.js";
import { assembledFiles, filesOf } from "./files.js";
import { writtenFiles } from "./written.js";

const files = [...assembledFiles(), ...(await writtenFiles()).flatMap(filesOf)];
const added = files.filter(([name]) => name === "invalid.json" || !existsSync(packagePath("spec/conformance", name)));
for (const [name, content] of added) {
  const path = packagePath("spec/conformance", name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
console.log(`Wrote ${added.length} files.`);
