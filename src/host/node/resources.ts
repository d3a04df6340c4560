// The cores and the memory that this process may use.
import { availableParallelism, totalmem } from "node:os";

let cores: number | undefined;

/** Asking the system takes as long as a small product, so the answer is kept. */
export function usableCores(): number {
  cores ??= availableParallelism();
  return cores;
}

export function usableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
