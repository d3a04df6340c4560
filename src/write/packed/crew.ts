import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { packagePath } from "../../host/node/package.js";
import type { Workspace } from "../../host/node/workspace.js";
import { loadZstd } from "../../host/node/zstd.js";
import { type Job, type JobArguments, type JobName, type JobResult, runJob, type Settings } from "./jobs.js";

/** Runs jobs in the order of their arrival: on up to `threads` worker threads, or with 0 on the calling thread. */
export class Crew {
  readonly threads: number;
  readonly settings: Settings;
  /** How much of `total` is finished, for the progress that is reported before each job. */
  done = 0;
  readonly #total: number;
  readonly #workspace: Workspace;
  readonly #stop = new AbortController();
  readonly #workers: Worker[] = [];
  readonly #idle: Worker[] = [];
  readonly #waiting: (() => void)[] = [];
  #free: number;

  constructor(threads: number, settings: Settings, total: number, workspace: Workspace) {
    this.threads = threads;
    this.settings = settings;
    this.#total = total;
    this.#workspace = workspace;
    this.#free = Math.max(1, threads);
  }

  /** A worker gets a copy of the whole buffer behind each array in `args`. */
  async run<Name extends JobName>(name: Name, ...args: JobArguments<Name>): Promise<JobResult<Name>> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      this.#stop.signal.throwIfAborted();
      await this.#workspace.step("packing", this.done, this.#total);
      const job = { name, args, ...this.settings };
      return (this.threads === 0 ? runJob(await loadZstd(), job) : await this.#delegate(job)) as JobResult<Name>;
    } finally {
      const next = this.#waiting.shift();
      if (next === undefined) this.#free++;
      else next();
    }
  }

  /** Works on up to `window` items at a time, hands the results over in order, and then ends the threads. */
  async workThrough<Item, Result>(
    items: Iterable<Item>,
    window: number,
    work: (item: Item) => Promise<Result>,
    deliver: (result: Result) => void,
  ): Promise<void> {
    const pending: Promise<Result>[] = [];
    try {
      for (const item of items) {
        const result = work(item);
        // A failure is thrown when its turn comes, and must not count as unhandled until then.
        result.catch(() => {});
        pending.push(result);
        for (const oldest of pending.splice(0, pending.length + 1 - window)) deliver(await oldest);
      }
      for (const result of pending) deliver(await result);
      await this.#workspace.step("packing", this.#total, this.#total);
    } finally {
      this.#stop.abort();
      await Promise.all(this.#workers.map((worker) => worker.terminate()));
    }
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
    const worker = new Worker(packagePath("dist/src/write/packed/worker.js"), { execArgv: [] });
    this.#workers.push(worker);
    return worker;
  }
}
