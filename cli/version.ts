import { backend } from "../src/native/addon.js";
import { kernelName } from "../src/spmv/multiplier.js";
import { packageVersion } from "../src/support/package.js";
import type { Context } from "./context.js";

export function printVersion(context: Context): void {
  const version = packageVersion();
  const kernels = kernelName();
  const reason = backend.reason ?? `the addon for ${process.platform}-${process.arch} loaded`;
  context.report({ version, backend: backend.name, kernels, reason }, [
    `damn ${version}`,
    `back end: ${backend.name} (${kernels} kernels), since ${reason}`,
  ]);
}
