import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// This module runs from dist/src/host/node when installed and from src/host/node under the tests.
const aboveSrc = fileURLToPath(new URL("../../..", import.meta.url));
const root = existsSync(join(aboveSrc, "package.json")) ? aboveSrc : join(aboveSrc, "..");

/** The absolute path of one of this package's own files. */
export function packagePath(...segments: string[]): string {
  return join(root, ...segments);
}
