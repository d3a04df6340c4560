import { viewAs } from "../../core/bytes.js";
import { BATCH_ENTRIES } from "../../entries/batch.js";
import { Spool } from "../../host/node/spool.js";
import type { Workspace } from "../../host/node/workspace.js";

/** The pointers of a compressed format, which say where each row or column starts among the entries. */
export class Pointers {
  /** Pairs of an index and its number of entries. Empty rows take no room, however many a file has. */
  readonly #lengths: Spool;
  readonly #base: number;
  #count = 0;
  #last: number;

  /** `base` is the value that the first pointer must have. */
  constructor(base: number, workspace: Workspace) {
    this.#lengths = new Spool(workspace);
    this.#base = base;
    this.#last = base;
  }

  /** The number of entries that the pointers so far span. */
  get entries(): number {
    return this.#last - this.#base;
  }

  /** Takes the next pointers. Returns what is wrong with them, if anything, and with which. */
  append(pointers: Float64Array): { at: number; problem: string } | undefined {
    const pairs = new Float64Array(2 * pointers.length);
    let filled = 0;
    for (let at = 0; at < pointers.length; at++, this.#count++) {
      const pointer = pointers[at];
      if (pointer === this.#last) continue;
      if (this.#count === 0) return { at, problem: `the first pointer is ${pointer}, not ${this.#base}` };
      if (pointer < this.#last) return { at, problem: `the pointers fall from ${this.#last} to ${pointer}` };
      pairs[filled++] = this.#count - 1;
      pairs[filled++] = pointer - this.#last;
      this.#last = pointer;
    }
    this.#lengths.append(pairs.subarray(0, filled));
    return undefined;
  }

  /** The index and the number of entries of every row or column that has any. */
  *lengths(): Generator<[index: number, length: number]> {
    for (const chunk of this.#lengths.chunks()) {
      const pairs = viewAs(Float64Array, chunk);
      for (let at = 0; at < pairs.length; at += 2) yield [pairs[at], pairs[at + 1]];
    }
  }

  /** The row or column of every entry, `most` at a time. An array is valid until the next is asked for. */
  *owners(most = BATCH_ENTRIES): Generator<Int32Array> {
    const owners = new Int32Array(Math.min(most, this.entries));
    let filled = 0;
    for (const chunk of this.#lengths.chunks()) {
      const pairs = viewAs(Float64Array, chunk);
      for (let at = 0; at < pairs.length; at += 2) {
        const index = pairs[at];
        for (let rest = pairs[at + 1]; rest > 0; ) {
          const count = Math.min(rest, owners.length - filled);
          // For the few entries of a usual row, a call of `fill` costs more than this loop.
          for (let k = filled; k < filled + count; k++) owners[k] = index;
          rest -= count;
          filled += count;
          if (filled < owners.length) continue;
          yield owners;
          filled = 0;
        }
      }
    }
    if (filled > 0) yield owners.subarray(0, filled);
  }

  release(): void {
    this.#lengths.release();
  }
}
