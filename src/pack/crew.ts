import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { packagePath } from "../support/package.js";
import type { Workspace } from "../support/workspace.js";
import { type Job, type JobArguments, type JobName, type JobResult, runJob } from "./jobs.js";
import { loadZstd } from "./zstd.js";

/** Runs jobs in the order of their arrival: on up to `threads` worker threads, or with 0 on the calling thread. */
export class Crew {
  readonly #threads: number;
  readonly #workspace: Workspace;
  readonly #stop = new AbortController();
  readonly #workers: Worker[] = [];
  readonly #idle: Worker[] = [];
  readonly #waiting: (() => void)[] = [];
  #free: number;
  /** For the progress that is reported after each job. */
  done = 0;
  readonly #total: number;

  constructor(threads: number, total: number, workspace: Workspace) {
    this.#threads = threads;
    this.#free = Math.max(1, threads);
    this.#total = total;
    this.#workspace = workspace;
  }

  /** A worker gets a copy of the whole buffer behind each array in `args`. */
  async run<Name extends JobName>(name: Name, ...args: JobArguments<Name>): Promise<JobResult<Name>> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      this.#stop.signal.throwIfAborted();
      await this.#workspace.step("packing", this.done, this.#total);
      const job = { name, args };
      return (this.#threads === 0 ? runJob(await loadZstd(), job) : await this.#delegate(job)) as JobResult<Name>;
    } finally {
      const next = this.#waiting.shift();
      if (next === undefined) this.#free++;
      else next();
    }
  }

  /** Ends the threads. Jobs that have not finished fail. */
  async close(): Promise<void> {
    this.#stop.abort();
    await Promise.all(this.#workers.map((worker) => worker.terminate()));
  }

  async #delegate(job: Job): Promise<unknown> {
    this.#stop.signal.throwIfAborted();
    const worker = this.#idle.pop() ?? this.#hire();
    worker.postMessage(job);
    const signal = AbortSignal.any([this.#stop.signal, this.#workspace.signal ?? this.#stop.signal]);
    try {
      const [result] = await once(worker, "message", { signal });
      this.#idle.push(worker);
      return result;
    } catch (error) {
      this.#workspace.signal?.throwIfAborted();
      throw error;
    }
  }

  #hire(): Worker {
    // The flags of the host, such as --input-type, need not suit a worker.
    const worker = new Worker(packagePath("dist/src/pack/worker.js"), { execArgv: [] });
    this.#workers.push(worker);
    return worker;
  }
}
