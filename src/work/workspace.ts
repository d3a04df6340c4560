import { tmpdir } from "node:os";
import { setImmediate } from "node:timers/promises";
import { printable } from "../support/text.js";
import { resolveMemory, resolveThreads, type Warning, type WorkOptions } from "../support/work-options.js";
import { type Block, memoryBlock, ScratchFile } from "./block.js";
import { MemoryPool } from "./memory.js";

// Node itself, the I/O buffers and the batches in flight.
const BASE_MEMORY = 160 * 2 ** 20;
// Blocks this small cost less in memory than their bookkeeping on disk.
const TINY_BLOCK = 4096;
// One buffer cannot be longer on Node 20.
const LARGEST_MEMORY_BLOCK = 2 ** 32 - 1;
const SCRATCH_FILE_BYTES = 2 ** 28;
const PAUSE_EVERY_MS = 20;

/** The threads, memory, scratch files and listeners of one long operation. */
export class Workspace {
  readonly threads: number;
  readonly maxMemory: number;
  readonly tempDir: string;
  readonly signal?: AbortSignal;
  readonly warnings: Warning[] = [];
  readonly #options: WorkOptions;
  readonly #blocks = new Set<Block>();
  readonly #memory = new MemoryPool();
  #scratch?: ScratchFile;
  #lastPause = performance.now();
  #lastPhase = "";

  constructor(options: WorkOptions = {}) {
    this.threads = resolveThreads(options.threads);
    this.maxMemory = resolveMemory(options.maxMemory);
    this.tempDir = options.tempDir ?? tmpdir();
    this.signal = options.signal;
    this.#options = options;
  }

  warn(code: string, message: string): void {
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
      await setImmediate();
      this.#lastPause = performance.now();
    }
    this.signal?.throwIfAborted();
  }

  /**
   * Uninitialised bytes: in memory while the budget allows, else on disk.
   * Blocks that are read in order may fill half the budget; the rest is kept for those read at `random`.
   */
  allocate(byteLength: number, access: "ordered" | "random" = "ordered"): Block {
    const allowance = (this.maxMemory - BASE_MEMORY) * (access === "random" ? 1 : 0.5);
    const limit = byteLength <= TINY_BLOCK ? Infinity : byteLength > LARGEST_MEMORY_BLOCK ? 0 : allowance;
    const memory = this.#memory.allocate(byteLength, limit);
    const block = memory ? memoryBlock(memory) : this.#scratchFile().allocate(byteLength);
    this.#blocks.add(block);
    return { ...block, release: () => void (this.#blocks.delete(block) && block.release()) };
  }

  /** Releases every block that is still held. */
  close(): void {
    for (const block of this.#blocks) block.release();
    this.#blocks.clear();
    this.#memory.trim();
    this.#scratch?.release();
    this.#scratch = undefined;
  }

  // Several files, so that the space of a finished phase is given back before the operation ends.
  #scratchFile(): ScratchFile {
    if (this.#scratch !== undefined && this.#scratch.byteLength < SCRATCH_FILE_BYTES) return this.#scratch;
    const next = new ScratchFile(this.tempDir);
    this.#scratch?.release();
    this.#scratch = next;
    return next;
  }
}

export async function withWorkspace<T>(options: WorkOptions, work: (workspace: Workspace) => Promise<T>): Promise<T> {
  const workspace = new Workspace(options);
  try {
    options.signal?.throwIfAborted();
    return await work(workspace);
  } finally {
    workspace.close();
  }
}
