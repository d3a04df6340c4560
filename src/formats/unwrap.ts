// Superseded by identify.ts.
import { identify } from "./identify.js";
import type { Input } from "./input.js";

export async function unwrap(input: Input, _workspace: unknown): Promise<Input> {
  return (await identify(input)).input;
}
