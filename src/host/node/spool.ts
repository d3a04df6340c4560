import { type ByteSequence, bytesOf, discard, type RandomAccess, readBytes } from "../../core/bytes.js";
import type { Block } from "./block.js";
import { PAGE_BYTES } from "./memory.js";
import type { Workspace } from "./workspace.js";

const FIRST_BLOCK_BYTES = 4096;

/** A growing string of bytes that spills to disk past the memory budget. */
export class Spool implements ByteSequence, RandomAccess {
  readonly #workspace: Workspace;
  #blocks: Block[] = [];
  #starts: number[] = [];
  #capacity = 0;
  byteLength = 0;

  constructor(workspace: Workspace) {
    this.#workspace = workspace;
  }

  /** Copies `data`, so the caller may reuse it. */
  append(data: ArrayBufferView): void {
    for (let rest = bytesOf(data); rest.length > 0; ) {
      if (this.byteLength === this.#capacity) this.#grow(rest.length);
      const piece = rest.subarray(0, this.#capacity - this.byteLength);
      const last = this.#blocks.length - 1;
      this.#blocks[last].write(piece, this.byteLength - this.#starts[last]);
      this.byteLength += piece.length;
      rest = rest.subarray(piece.length);
    }
  }

  *chunks(): Generator<Uint8Array> {
    for (const [index, block] of this.#blocks.entries()) {
      const length = Math.min(block.byteLength, this.byteLength - this.#starts[index]);
      if (block.place instanceof Uint8Array) {
        yield block.place.subarray(0, length);
      } else {
        const bytes = readBytes(block, 0, length);
        yield bytes;
        discard(bytes);
      }
    }
  }

  readInto(target: Uint8Array, offset: number): void {
    let index = this.#starts.findLastIndex((start) => start <= offset);
    for (let done = 0; done < target.length; index++) {
      const within = offset + done - this.#starts[index];
      const piece = target.subarray(done, done + this.#blocks[index].byteLength - within);
      this.#blocks[index].readInto(piece, within);
      done += piece.length;
    }
  }

  release(): void {
    for (const block of this.#blocks) block.release();
    this.#blocks = [];
    this.#starts = [];
    this.#capacity = 0;
    this.byteLength = 0;
  }

  #grow(wanted: number): void {
    const block = this.#workspace.allocate(Math.min(PAGE_BYTES, Math.max(FIRST_BLOCK_BYTES, this.#capacity, wanted)));
    this.#blocks.push(block);
    this.#starts.push(this.#capacity);
    this.#capacity += block.byteLength;
  }
}
