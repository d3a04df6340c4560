import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ADDON_NAME, addonPath } from "./addon-path.js";
import { isBundled, packagePath } from "./package.js";

interface Loaded {
  exports?: Record<string, unknown>;
  /** Why the portable back end is in use, and how to change that. */
  reason?: string;
}

function remedy(): string {
  if (isBundled) return `Keep damn-matrix out of the bundle, or set DAMN_ADDON to the path of its dist/${ADDON_NAME}`;
  return `With a C++17 compiler, build it by: node ${JSON.stringify(packagePath("dist/src/host/node/build-addon.js"))}`;
}

function load(): Loaded {
  if (process.env.DAMN_BACKEND === "portable") return { reason: "DAMN_BACKEND=portable is set" };
  // DAMN_ADDON names another build of the addon, such as one with sanitizers.
  const path = process.env.DAMN_ADDON || (isBundled ? "" : addonPath());
  if (!existsSync(path)) return { reason: `there is no addon for ${process.platform}-${process.arch}. ${remedy()}` };
  try {
    const module = { exports: {} };
    process.dlopen(module, resolve(path));
    return module;
  } catch (error) {
    return { reason: `the addon did not load (${(error as Error).message.split("\n")[0]}). ${remedy()}` };
  }
}

const loaded = load();

export const addon = loaded.exports;

export const backend = { name: loaded.exports ? "native" : "portable", reason: loaded.reason } as const;
