// Node reserves 10 GB of address space for each WebAssembly module, which `ulimit -v` may not allow.
import { DamnError } from "../../core/errors.js";
import { addressSpaceLimit } from "./resources.js";

// TypeScript declares this global only along with the DOM. It is missing under `node --jitless`.
declare const WebAssembly: { Memory: new (pages: { initial: number; maximum: number }) => object } | undefined;

/** With this flag Node checks every access of a module instead, and reserves only what the module may use. */
export const NO_RESERVATION_FLAG = "--disable-wasm-trap-handler";

/**
 * Runs `start`, which loads a library's WebAssembly, and names the remedy if there is no room for it.
 * `purpose` completes "… needs WebAssembly". The room is tried first, as some libraries end the process when they fail.
 */
export async function startWebAssembly<T>(
  purpose: string,
  file: string | undefined,
  start: () => Promise<T>,
): Promise<T> {
  if (typeof WebAssembly === "undefined") {
    const problem = `${purpose} needs WebAssembly, which this Node lacks. Start Node without --jitless.`;
    throw new DamnError("UNSUPPORTED_FEATURE", problem, { file });
  }
  try {
    if (addressSpaceLimit() < Infinity) new WebAssembly.Memory({ initial: 1, maximum: 1 });
    return await start();
  } catch (error) {
    if (!(error instanceof Error && /allocate (wasm )?memory/i.test(error.message))) throw error;
    const problem = `${purpose} needs WebAssembly, for which the limit on address space (\`ulimit -v\`) leaves no room.`;
    const remedy = `Set NODE_OPTIONS=${NO_RESERVATION_FLAG}, or raise the limit.`;
    throw new DamnError("LIMIT_EXCEEDED", `${problem} ${remedy}`, { file, cause: error });
  }
}
