import type { Block } from "../support/block.js";
import { bytesOf, discard, readBytes } from "../support/bytes.js";
import type { Workspace } from "../support/workspace.js";
import { BATCH_ENTRIES, type Batch, batchBytes, batchOver, sliceBatch, VALUE_WORDS } from "./batch.js";
import type { Field } from "./kinds.js";

/** The longest batch that a list gathers from pieces. */
export const GATHERED_ENTRIES = 4 * BATCH_ENTRIES;

interface StoredBatch {
  block: Block;
  count: number;
}

/**
 * Any number of entries, kept as batches that spill to disk past the memory budget.
 * A batch that an iterator yields is valid until the next one is asked for.
 */
export class EntryList {
  readonly field: Field;
  readonly #workspace: Workspace;
  #stored: StoredBatch[] = [];
  // Entries that the last batch still has room for.
  #room = 0;
  count = 0;

  constructor(field: Field, workspace: Workspace) {
    this.field = field;
    this.#workspace = workspace;
  }

  /** Copies `batch`, so the caller may reuse it. */
  append(batch: Batch): void {
    if (batch.rows.length === 0) return;
    this.#addBlock(batch.rows.length);
    this.#fill(batch);
  }

  /** Like `append` for one of many small pieces, which will make exactly `total` entries. It joins them. */
  gather(piece: Batch, total: number): void {
    for (let done = 0; done < piece.rows.length; ) {
      if (this.#room === 0) this.#addBlock(Math.min(GATHERED_ENTRIES, total - this.count));
      const stop = Math.min(piece.rows.length, done + this.#room);
      this.#fill(sliceBatch(piece, done, stop));
      done = stop;
    }
  }

  /** The batches as they were appended. They must not be changed. */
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
    for (const stored of this.#take()) {
      yield* lend(stored, this.field);
      stored.block.release();
    }
  }

  release(): void {
    for (const { block } of this.#take()) block.release();
  }

  #addBlock(count: number): void {
    this.#stored.push({ block: this.#workspace.allocate(batchBytes(count, this.field)), count });
    this.#room = count;
  }

  #fill({ rows, cols, values }: Batch): void {
    const { block, count } = this.#stored[this.#stored.length - 1];
    const filled = count - this.#room;
    block.write(bytesOf(rows), 4 * filled);
    block.write(bytesOf(cols), 4 * (count + filled));
    block.write(bytesOf(values), 8 * count + 4 * VALUE_WORDS[this.field] * filled);
    this.#room -= rows.length;
    this.count += rows.length;
  }

  #take(): StoredBatch[] {
    const stored = this.#stored;
    this.#stored = [];
    this.count = 0;
    return stored;
  }
}

/** Yields a stored batch once, and frees what was read from disk for it. */
function* lend({ block, count }: StoredBatch, field: Field, writeBack = false): Generator<Batch> {
  const bytes = block.place instanceof Uint8Array ? block.place : readBytes(block, 0, batchBytes(count, field));
  yield batchOver(bytes, count, field);
  if (bytes === block.place) return;
  if (writeBack) block.write(bytes, 0);
  discard(bytes);
}
