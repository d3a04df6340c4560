// The units of packing. Each is a pure function of its arguments, so any thread may run it.

import type { Zstd } from "./codec.js";
import { encodePiece } from "./frames.js";
import { draftGroup } from "./group.js";

const JOBS = {
  draftGroup,
  encodePiece: (zstd: Zstd, piece: Uint8Array, level: number) => encodePiece(piece, level, zstd),
};

export type JobName = keyof typeof JOBS;
export type JobArguments<Name extends JobName> =
  Parameters<(typeof JOBS)[Name]> extends [Zstd, ...infer Rest] ? Rest : never;
export type JobResult<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;

export interface Job {
  name: JobName;
  args: unknown[];
}

export function runJob(zstd: Zstd, { name, args }: Job): unknown {
  return (JOBS[name] as (zstd: Zstd, ...args: unknown[]) => unknown)(zstd, ...args);
}

/** The memory behind the arrays in a job or its result, to be moved between threads instead of copied. */
export function buffersIn(value: unknown, found = new Set<ArrayBuffer>()): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) found.add(value.buffer as ArrayBuffer);
  else if (typeof value === "object" && value !== null) for (const part of Object.values(value)) buffersIn(part, found);
  return [...found];
}
