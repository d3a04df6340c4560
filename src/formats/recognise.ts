// Superseded by identify.ts.
import { identify } from "./identify.js";
import type { Input } from "./input.js";
import { isNpz } from "./npz/arrays.js";
import { isZip, headOf as rawHeadOf, textOf } from "./signatures.js";

export async function recogniseWrapper(input: Input): Promise<"zip" | undefined> {
  return isZip(await rawHeadOf(input)) && !(await isNpz(input)) ? "zip" : undefined;
}

export async function recognise(input: Input): Promise<string> {
  const { kind, format } = await identify(input);
  return format?.name ?? (kind === "unknown" ? "mtx" : kind);
}

export const headOf = async (input: Input): Promise<string> => textOf(await rawHeadOf(input));
