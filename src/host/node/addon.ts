import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { ADDON_PATH } from "./addon-path.js";
import { packagePath } from "./package.js";

interface Loaded {
  exports?: Record<string, unknown>;
  /** Why the portable back end is in use, and how to change that. */
  reason?: string;
}

function load(): Loaded {
  if (process.env.DAMN_BACKEND === "portable") return { reason: "DAMN_BACKEND=portable is set" };
  const remedy = `With a C++17 compiler, build it by: node ${JSON.stringify(packagePath("dist/src/host/node/build-addon.js"))}`;
  // DAMN_ADDON names another build of the addon, such as one with sanitizers.
  const path = process.env.DAMN_ADDON || ADDON_PATH;
  if (!existsSync(path)) return { reason: `there is no addon for ${process.platform}-${process.arch}. ${remedy}` };
  try {
    return { exports: createRequire(import.meta.url)(path) };
  } catch (error) {
    return { reason: `the addon did not load (${(error as Error).message.split("\n")[0]}). ${remedy}` };
  }
}

const loaded = load();

export const addon = loaded.exports;

export const backend = { name: loaded.exports ? "native" : "portable", reason: loaded.reason } as const;
