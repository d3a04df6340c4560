// Runs the filters: in the addon on several threads, or else one job after another.
import { discard, uninitialised } from "../../core/bytes.js";
import { nativeFunctions } from "../../core/native.js";
import type { Workspace } from "../../host/node/workspace.js";
import { estimateFrames } from "./filters/estimate.js";
import { draftPortably, type Job } from "./filters/job.js";
import type { Draft } from "./filters/numbers.js";

interface NativeFilters {
  draftBytes(count: number, numbersPerValue: number): { room: number; scratch: number };
  /** Fills each `room` with the contents of frames, and returns the parts: varints, and sizes of contents negated. */
  runFilters(jobs: (Job & { room: Uint8Array })[], scratches: Uint8Array[]): number[][];
  /** Returns the estimated sizes. There is a thread for each scratch memory. */
  runFilters(jobs: Job[], scratches: Uint8Array[]): number[];
}

const native = nativeFunctions<NativeFilters>("draftBytes", "runFilters");

function bytesFor(job: Job, { draftBytes }: NativeFilters): { room: number; scratch: number } {
  return draftBytes(
    ("numbers" in job ? job.numbers : job.cells.rows).length,
    "values" in job ? job.component.count : 0,
  );
}

function draftIn(room: Uint8Array, parts: number[]): Draft {
  let end = 0;
  return parts.map((part) => {
    if (part >= 0) return part;
    end -= part;
    return room.subarray(end + part, end);
  });
}

export function estimateDraft(draft: Draft): number {
  return draft.reduce<number>((size, part) => size + (typeof part === "number" ? 1 : estimateFrames(part)), 0);
}

/** What a thread needs for zstd, and for each entry of a group: the entry, its drafts, their frames and scratch. */
const THREAD_MEMORY = 24 * 2 ** 20;
const ENTRY_MEMORY = 140;

/** The entries themselves may fill half the budget, so the threads share what is left beside Node itself. */
export function affordableThreads(groupEntries: number, { threads, maxMemory }: Workspace): number {
  return Math.max(1, Math.min(threads, Math.floor((0.4 * maxMemory) / (THREAD_MEMORY + groupEntries * ENTRY_MEMORY))));
}

/** Lends a drafter with as many threads as the budget allows for groups of this size. */
export async function withDrafter<Result>(
  groupEntries: number,
  workspace: Workspace,
  pause: () => Promise<void>,
  work: (drafter: Drafter) => Promise<Result>,
): Promise<Result> {
  const drafter = new Drafter(affordableThreads(groupEntries, workspace), pause);
  try {
    return await work(drafter);
  } finally {
    drafter.release();
  }
}

export class Drafter {
  readonly threads: number;
  /** Awaited between pieces of work, to report progress and to notice an abort. */
  readonly pause: () => Promise<void>;
  readonly #scratches: Uint8Array[] = [];
  readonly #rooms: Uint8Array[] = [];

  constructor(threads: number, pause: () => Promise<void>) {
    this.threads = threads;
    this.pause = pause;
  }

  /** About how many bytes each job's draft takes when stored. */
  async estimate(jobs: Job[]): Promise<number[]> {
    if (native === undefined) return this.#runPortably(jobs, estimateDraft);
    await this.pause();
    return jobs.length === 0 ? [] : native.runFilters(jobs, this.#scratchesFor(jobs, native));
  }

  /** The drafts are valid until the next call. */
  async draft(jobs: Job[]): Promise<Draft[]> {
    if (native === undefined) return this.#runPortably(jobs, (draft) => draft);
    await this.pause();
    const placed = jobs.map((job, at) => ({ ...job, room: reuse(this.#rooms, at, bytesFor(job, native).room) }));
    const results = native.runFilters(placed, this.#scratchesFor(jobs, native));
    return results.map((parts, at) => draftIn(placed[at].room, parts));
  }

  release(): void {
    discard(...this.#scratches.splice(0), ...this.#rooms.splice(0));
  }

  async #runPortably<Result>(jobs: Job[], finish: (draft: Draft) => Result): Promise<Result[]> {
    const results = [];
    for (const job of jobs) {
      await this.pause();
      results.push(finish(draftPortably(job)));
    }
    return results;
  }

  #scratchesFor(jobs: Job[], filters: NativeFilters): Uint8Array[] {
    const bytes = jobs.reduce((most, job) => Math.max(most, bytesFor(job, filters).scratch), 0);
    return jobs.slice(0, this.threads).map((_, thread) => reuse(this.#scratches, thread, bytes));
  }
}

/** Fresh memory costs more than much of the work in it, so a buffer is only replaced if it is too short. */
function reuse(buffers: Uint8Array[], at: number, bytes: number): Uint8Array {
  if (at < buffers.length && buffers[at].length >= bytes) return buffers[at];
  if (at < buffers.length) discard(buffers[at]);
  // Groups differ a little in size, and the part that is never touched costs nothing.
  buffers[at] = uninitialised(bytes + (bytes >> 3));
  return buffers[at];
}
