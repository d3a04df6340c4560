import { availableParallelism, totalmem } from "node:os";
import { DamnError } from "./errors.js";
import { quote } from "./text.js";

export interface Progress {
  /** What is being done, in a word or two. */
  phase: string;
  done: number;
  /** In the unit of `done`; missing where the end is unknown, as on a pipe. */
  total?: number;
}

export interface Warning {
  /** Stable across releases. */
  code: string;
  message: string;
}

/** What every long operation takes. */
export interface WorkOptions {
  /** Default: all cores. */
  threads?: number;
  /** Bytes, or a size such as "512M". Default: half of what the machine or container has. */
  maxMemory?: number | string;
  /** Where scratch files go. Default: the system's temporary folder. */
  tempDir?: string;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  onWarning?: (warning: Warning) => void;
}

export const WORK_OPTION_NAMES = ["threads", "maxMemory", "tempDir", "signal", "onProgress", "onWarning"];

const MOST_THREADS = 1024;

export function resolveThreads(threads: number | undefined): number {
  if (threads === undefined) return availableParallelism();
  if (Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS) return threads;
  throw new DamnError("INVALID_ARGUMENT", `threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}.`);
}

/** K, M, G and T are powers of 1,024, as in `ulimit`, Slurm and Docker. */
export function resolveMemory(size: number | string | undefined): number {
  if (size === undefined) return Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2;
  const match = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])i?)?b?$/i.exec(String(size).trim());
  const bytes = match ? Number(match[1]) * 1024 ** " kmgt".indexOf(match[2]?.toLowerCase() ?? " ") : 0;
  if (bytes >= 1) return Math.floor(bytes);
  throw new DamnError("INVALID_ARGUMENT", `${quote(String(size))} is not a memory size. Write it like 512M or 8G.`);
}

/** Checks an option that takes one of a few words. */
export function oneOf<T>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new DamnError("INVALID_ARGUMENT", `${name} must be one of ${choices.join(", ")}, not ${quote(String(value))}.`);
}

/** A misspelt option would otherwise be dropped in silence, and with it a check or a transpose. */
export function checkOptionNames(owner: string, options: unknown, names: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options) || ArrayBuffer.isView(options)) {
    throw new DamnError("INVALID_ARGUMENT", `The options of ${owner} must be an object, such as { ${names[0]} }.`);
  }
  for (const name in options) if (!names.includes(name)) oneOf(`An option of ${owner}`, name, names);
}
