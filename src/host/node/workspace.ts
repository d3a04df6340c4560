import { tmpdir } from "node:os";
import { Task } from "../../core/task.js";
import { parseMemorySize, type WorkOptions } from "../../core/work-options.js";
import { type Block, memoryBlock, ScratchFile } from "./block.js";
import { MemoryPool } from "./memory.js";
import { usableMemory } from "./resources.js";

// Node itself, the I/O buffers and the batches in flight.
const BASE_MEMORY = 160 * 2 ** 20;
// Blocks this small cost less in memory than their bookkeeping on disk.
const TINY_BLOCK = 4096;
// One buffer cannot be longer on Node 20.
const LARGEST_MEMORY_BLOCK = 2 ** 32 - 1;
const SCRATCH_FILE_BYTES = 2 ** 28;

/** The budget in bytes for the option `maxMemory`. */
export function resolveMemory(size: WorkOptions["maxMemory"]): number {
  return size === undefined ? usableMemory() / 2 : parseMemorySize(size);
}

/** A task with a memory budget, and scratch files for what exceeds it. */
export class Workspace extends Task {
  readonly maxMemory: number;
  readonly tempDir: string;
  readonly #blocks = new Set<Block>();
  readonly #memory = new MemoryPool();
  #scratch?: ScratchFile;

  constructor(options: WorkOptions = {}) {
    super(options);
    this.maxMemory = resolveMemory(options.maxMemory);
    this.tempDir = options.tempDir ?? tmpdir();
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
