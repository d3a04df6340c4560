import { randomUUID } from "node:crypto";
import { closeSync, openSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import type { RandomAccess } from "../../core/bytes.js";
import { withFile } from "../../core/errors.js";
import { readFully, writeFully } from "./file-io.js";
import type { Memory } from "./memory.js";

/** A fixed number of bytes, in memory or in a scratch file. */
export interface Block extends RandomAccess {
  /** The bytes themselves if they are in memory, else their place on disk. */
  readonly place: Uint8Array | { fd: number; offset: number };
  write(bytes: Uint8Array, offset: number): void;
  release(): void;
}

export function memoryBlock({ bytes: memory, release }: Memory): Block {
  return {
    byteLength: memory.length,
    place: memory,
    readInto: (target, offset) => target.set(memory.subarray(offset, offset + target.length)),
    write: (bytes, offset) => memory.set(bytes, offset),
    release,
  };
}

/** Hands out blocks from one file that has no name, so that not even a kill leaves it behind. */
export class ScratchFile {
  readonly #folder: string;
  readonly #fd: number;
  #users = 1;
  byteLength = 0;

  constructor(folder: string) {
    const path = join(folder, `.damn-scratch-${randomUUID()}`);
    this.#folder = folder;
    this.#fd = withFile(folder, () => openSync(path, "wx+", 0o600));
    unlinkSync(path);
  }

  allocate(byteLength: number): Block {
    const fd = this.#fd;
    const start = this.byteLength;
    this.byteLength += Math.ceil(byteLength / 8) * 8;
    this.#users++;
    return {
      byteLength,
      place: { fd, offset: start },
      readInto: (target, offset) => void withFile(this.#folder, () => readFully(fd, target, start + offset)),
      write: (bytes, offset) => withFile(this.#folder, () => writeFully(fd, bytes, start + offset)),
      release: () => this.release(),
    };
  }

  /** The disk space comes back once the creator and every block have let go. */
  release(): void {
    if (--this.#users === 0) closeSync(this.#fd);
  }
}
