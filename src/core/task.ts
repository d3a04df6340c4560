import { host } from "#host";
import { printable } from "./text.js";
import type { Warning, WarningCode } from "./warnings.js";
import { resolveThreads, type WorkOptions } from "./work-options.js";

const PAUSE_EVERY_MS = 20;

/** The threads, the abort signal and the listeners of one long operation. */
export class Task {
  readonly threads: number;
  readonly signal?: AbortSignal;
  readonly warnings: Warning[] = [];
  readonly #options: WorkOptions;
  #lastPause = performance.now();
  #lastPhase = "";

  constructor(options: WorkOptions = {}) {
    this.threads = resolveThreads(options.threads);
    this.signal = options.signal;
    this.#options = options;
  }

  warn(code: WarningCode, message: string): void {
    const warning = { code, message: printable(message) };
    this.warnings.push(warning);
    this.#options.onWarning?.(warning);
  }

  /** Await this between pieces of work: it reports progress, lets the event loop turn, and throws after an abort. */
  async step(phase: string, done: number, total?: number): Promise<void> {
    const due = performance.now() - this.#lastPause >= PAUSE_EVERY_MS;
    if (due || phase !== this.#lastPhase || done === total) this.#options.onProgress?.({ phase, done, total });
    this.#lastPhase = phase;
    if (due) {
      await host.yieldToEventLoop();
      this.#lastPause = performance.now();
    }
    this.signal?.throwIfAborted();
  }
}
