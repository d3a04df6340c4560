import { createRequire } from "node:module";
import { isBundled } from "./package.js";

let loading = 0;

/**
 * Imports a CommonJS dependency. Inside an ES module bundle such code finds no `require` for Node's own modules,
 * and no `__dirname`, so both are lent to it as globals while it loads.
 */
export async function importCommonJs<Module>(load: () => Promise<Module>): Promise<Module> {
  if (!isBundled || !import.meta.url || (loading === 0 && "require" in globalThis)) return load();
  const lent = { require: createRequire(import.meta.url), __dirname: "." };
  Object.assign(globalThis, lent);
  loading++;
  try {
    return await load();
  } finally {
    if (--loading === 0) for (const name of Object.keys(lent)) Reflect.deleteProperty(globalThis, name);
  }
}
