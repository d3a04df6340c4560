import { rmSync } from "node:fs";
import { folderWith } from "./problems.js";

/** Options under which any spill fails: their scratch folder is removed as soon as the work has begun. */
export function withoutScratchSpace() {
  const tempDir = folderWith();
  return { tempDir, onProgress: () => rmSync(tempDir, { recursive: true, force: true }) };
}
