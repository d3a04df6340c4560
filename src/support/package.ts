import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// This module runs from dist/src/ when installed and from src/ under the tests.
const twoUp = fileURLToPath(new URL("../..", import.meta.url));
const root = existsSync(join(twoUp, "package.json")) ? twoUp : join(twoUp, "..");

/** The absolute path of one of this package's own files. */
export function packagePath(...segments: string[]): string {
  return join(root, ...segments);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string }).version;
}
