// The units of packing. Each is a pure function of its arguments, so any thread may run it.

import type { Zstd } from "../../core/zstd.js";
import type { Trial } from "./draft.js";
import type { Forced } from "./filters/choices.js";
import { draftContent, draftPositions, pairedShare } from "./filters/group.js";
import { draftIndices } from "./filters/indices.js";
import { encodePiece } from "./pieces.js";

/** Filters are compared at no higher level than this, which ranks them almost as the highest does. */
const TRIAL_LEVEL = 5;

const JOBS = {
  pairedShare,
  draftPositions,
  draftContent,
  draftIndices,
  encodePiece: ({ zstd }: Trial, piece: Uint8Array, level: number) => encodePiece(piece, level, zstd),
};

export type JobName = keyof typeof JOBS;
export type JobArguments<Name extends JobName> =
  Parameters<(typeof JOBS)[Name]> extends [Trial, ...infer Rest] ? Rest : never;
export type JobResult<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;

/** What all jobs of one operation share. */
export interface Settings {
  level: number;
  forced: Forced;
}

export interface Job extends Settings {
  name: JobName;
  args: unknown[];
}

export function runJob(zstd: Zstd, { name, args, level, forced }: Job): unknown {
  const trial = { zstd, level: Math.min(level, TRIAL_LEVEL), forced };
  return (JOBS[name] as (trial: Trial, ...args: unknown[]) => unknown)(trial, ...args);
}

/** The memory behind the arrays in a job or its result, to be moved between threads instead of copied. */
export function buffersIn(value: unknown, found = new Set<ArrayBuffer>()): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) found.add(value.buffer as ArrayBuffer);
  else if (typeof value === "object" && value !== null) for (const part of Object.values(value)) buffersIn(part, found);
  return [...found];
}
