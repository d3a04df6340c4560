import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { packagePath } from "../support/package.js";
import { ADDON_PATH } from "./addon-path.js";

interface Loaded {
  exports?: unknown;
  /** Why the portable back end is in use, and how to change that. */
  reason?: string;
}

function load(): Loaded {
  if (process.env.DAMN_BACKEND === "portable") return { reason: "DAMN_BACKEND=portable is set" };
  const remedy = `With a C++17 compiler, build it by: node ${JSON.stringify(packagePath("dist/src/native/build.js"))}`;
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

export const backend = { name: loaded.exports ? "native" : "portable", reason: loaded.reason } as const;

/** The addon's functions, as the caller declares them beside their portable twins; undefined on the portable back end. */
export function nativeFunctions<Functions>(): Functions | undefined {
  return loaded.exports as Functions | undefined;
}

/** The addon's function of this name, or its portable twin. */
export function nativeOr<Twin>(name: string, twin: Twin): Twin {
  return nativeFunctions<Record<string, Twin>>()?.[name] ?? twin;
}
