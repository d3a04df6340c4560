import { discard, readBytes } from "../core/bytes.js";
import type { Field } from "../core/kinds.js";
import { type Batch, batchBytes, batchOver, sliceBatch } from "../entries/batch.js";
import type { Block } from "../host/node/block.js";
import { PAGE_BYTES } from "../host/node/memory.js";
import type { Workspace } from "../host/node/workspace.js";
import { BlockCopies } from "./block-copies.js";

/** A batch with room for `capacity` entries, of which the first `count` are set. */
interface StoredBatch {
  block: Block;
  capacity: number;
  count: number;
}

/** Batches, and the call that frees them. */
export interface Taken {
  batches: Batch[];
  count: number;
  release(): void;
}

/** Where the last row that ends within `room` entries of `start` ends, or `start` if none does. */
function lastRowEnd(rows: Int32Array, start: number, stop: number, room: number): number {
  if (start + room >= stop) return stop;
  let end = start + room;
  while (end > start && rows[end] === rows[end - 1]) end--;
  return end;
}

function firstRowLength(rows: Int32Array, start: number, stop: number): number {
  let end = start + 1;
  while (end < stop && rows[end] === rows[start]) end++;
  return end - start;
}

/**
 * Any number of entries, kept as batches that spill to disk past the memory budget.
 * A batch that an iterator yields is valid until the next one is asked for.
 */
export class EntryList {
  readonly field: Field;
  readonly #workspace: Workspace;
  readonly #expected: number;
  #stored: StoredBatch[] = [];
  count = 0;

  /**
   * A guess at the final count spares a list of many small pieces its small first blocks. If the guess is not too low,
   * the batches do not depend on the pieces in which whole rows were appended.
   */
  constructor(field: Field, workspace: Workspace, expected = 0) {
    this.field = field;
    this.#workspace = workspace;
    this.#expected = expected;
  }

  /** Copies entries `start` to `stop` − 1. Neighbours in one row stay in one batch. */
  append(batch: Batch, start = 0, stop = batch.rows.length): void {
    const copies = new BlockCopies(batch);
    this.appendLater(copies, start, stop);
    copies.finish(this.#workspace.threads);
  }

  /** Like `append`. The list must not be read before the copies are finished. */
  appendLater(copies: BlockCopies, start: number, stop: number): void {
    const { rows } = copies.source;
    for (let done = start; done < stop; ) {
      const last = this.#stored.at(-1);
      const end = last ? lastRowEnd(rows, done, stop, last.capacity - last.count) : done;
      if (last && end > done) {
        copies.add(done, end, last.block, last.capacity, last.count);
        last.count += end - done;
        this.count += end - done;
      } else {
        this.#addBlock(firstRowLength(rows, done, stop), stop - done);
      }
      done = end;
    }
  }

  /** The entries as they were appended. They must not be changed. */
  *batches(): Generator<Batch> {
    for (const stored of this.#stored) yield* lend(stored, this.field);
  }

  /** Like `batches`, without the values. */
  *patterns(): Generator<Batch> {
    for (const stored of this.#stored) yield* lend(stored, "pattern");
  }

  /** Like `batches`, but changes are kept. */
  *edit(): Generator<Batch> {
    for (const stored of this.#stored) yield* lend(stored, this.field, true);
  }

  /** Empties the list, freeing each batch after it was yielded. The batches may be changed. */
  *drain(): Generator<Batch> {
    while (this.count > 0) {
      const { batches, release } = this.take(1);
      yield batches[0];
      release();
    }
  }

  /** Removes the first batches, as many as hold `count` entries. */
  take(count = this.count): Taken {
    let [length, total] = [0, 0];
    while (total < count && length < this.#stored.length) total += this.#stored[length++].count;
    const taken = this.#stored.splice(0, length);
    const contents = taken.map((stored) => contentOf(stored, this.field));
    this.count -= total;
    return {
      batches: taken.map((stored, index) => batchIn(contents[index], stored, this.field)),
      count: total,
      release() {
        discard(...contents.filter((bytes, index) => bytes !== taken[index].block.place));
        for (const { block } of taken) block.release();
      },
    };
  }

  release(): void {
    for (const { block } of this.#stored.splice(0)) block.release();
    this.count = 0;
  }

  /** Blocks double until they fill a page. Only a longer row gets more. */
  #addBlock(rowLength: number, waiting: number): void {
    const perPage = Math.floor(PAGE_BYTES / batchBytes(1, this.field));
    const capacity = Math.max(rowLength, Math.min(perPage, Math.max(waiting, this.count, this.#expected)));
    this.#stored.push({ block: this.#workspace.allocate(batchBytes(capacity, this.field)), capacity, count: 0 });
  }
}

function contentOf({ block, capacity }: StoredBatch, field: Field): Uint8Array {
  return block.place instanceof Uint8Array ? block.place : readBytes(block, 0, batchBytes(capacity, field));
}

function batchIn(bytes: Uint8Array, { capacity, count }: StoredBatch, field: Field): Batch {
  return sliceBatch(batchOver(bytes, capacity, field), 0, count);
}

/** Yields a stored batch once, and frees what was read from disk for it. */
function* lend(stored: StoredBatch, field: Field, writeBack = false): Generator<Batch> {
  const bytes = contentOf(stored, field);
  yield batchIn(bytes, stored, field);
  if (bytes === stored.block.place) return;
  if (writeBack) stored.block.write(bytes, 0);
  discard(bytes);
}
