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
    const place = { pair: 0, taken: 0, filled: 0 };
    for (const chunk of this.#lengths.chunks()) {
      const pairs = viewAs(Float64Array, chunk);
      for (place.pair = 0; place.pair < pairs.length; ) {
        repeatIndices(pairs, owners, place);
        if (place.filled < owners.length) continue;
        yield owners;
        place.filled = 0;
      }
    }
    if (place.filled > 0) yield owners.subarray(0, place.filled);
  }

  release(): void {
    this.#lengths.release();
  }
}

/**
 * Writes the index of each pair as often as its length says, until `pairs` or `owners` ends. `place` says where to go on:
 * at which pair, how much of its length is `taken`, and how much of `owners` is `filled`.
 */
function repeatIndices(
  pairs: Float64Array,
  owners: Int32Array,
  place: { pair: number; taken: number; filled: number },
): void {
  let { pair, taken, filled } = place;
  while (pair < pairs.length && filled < owners.length) {
    const index = pairs[pair] | 0;
    const count = Math.min(pairs[pair + 1] - taken, owners.length - filled) | 0;
    for (const stop = filled + count; filled < stop; filled++) owners[filled] = index;
    taken += count;
    if (taken < pairs[pair + 1]) break;
    taken = 0;
    pair += 2;
  }
  Object.assign(place, { pair, taken, filled });
}
