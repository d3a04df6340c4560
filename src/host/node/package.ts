// Where this package's own files are. A bundle has none of them.
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// This module runs from dist/src when installed and from src under the tests. A CommonJS bundle has no URL at all.
const [, rootUrl] =
  /^(file:.*\/)(?:dist\/src\/host\/node\/package\.js|src\/host\/node\/package\.ts)$/.exec(import.meta.url ?? "") ?? [];

export const isBundled = rootUrl === undefined;

/** The absolute path of one of this package's own files. Ask `isBundled` first. */
export function packagePath(...segments: string[]): string {
  if (isBundled) throw new Error(`a bundle does not hold ${segments.join("/")}`);
  return join(fileURLToPath(rootUrl), ...segments);
}
