import { backend } from "../src/native/addon.js";
import { packageVersion } from "../src/support/package.js";
import type { Context } from "./context.js";

export function printVersion(context: Context): void {
  const version = packageVersion();
  const why = backend.reason ?? "the addon loaded";
  context.report({ version, backend: backend.name, reason: why }, [
    `damn ${version}`,
    `back end: ${backend.name}, since ${why}`,
  ]);
}
