import { packagePath } from "./package.js";

/** The platform is in the name, so that a package built elsewhere is passed over and not loaded. */
export const ADDON_NAME = `damn-${process.platform}-${process.arch}.node`;

export function addonPath(): string {
  return packagePath("dist", ADDON_NAME);
}
