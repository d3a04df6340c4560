import type { Block } from "../support/block.js";
import { bytesOf, discard, readBytes } from "../support/bytes.js";
import type { Workspace } from "../support/workspace.js";
import { type Batch, batchBytes, batchOver, VALUE_WORDS } from "./batch.js";
import type { Field } from "./kinds.js";

/** Room for one batch, in memory or on disk, that is filled piece by piece. */
export class StoredBatch {
  readonly count: number;
  readonly #field: Field;
  readonly #block: Block;
  #filled = 0;

  constructor(count: number, field: Field, workspace: Workspace) {
    this.count = count;
    this.#field = field;
    this.#block = workspace.allocate(batchBytes(count, field));
  }

  append({ rows, cols, values }: Batch): void {
    this.#block.write(bytesOf(rows), 4 * this.#filled);
    this.#block.write(bytesOf(cols), 4 * (this.count + this.#filled));
    this.#block.write(bytesOf(values), 8 * this.count + 4 * VALUE_WORDS[this.#field] * this.#filled);
    this.#filled += rows.length;
  }

  /** Yields the batch once, and frees what was read from disk for it. Without `values` it is a pattern. */
  *lend(values = true): Generator<Batch> {
    const { place } = this.#block;
    const field = values ? this.#field : "pattern";
    const bytes = place instanceof Uint8Array ? place : readBytes(this.#block, 0, batchBytes(this.count, field));
    yield batchOver(bytes, this.count, field);
    if (bytes !== place) discard(bytes);
  }

  release(): void {
    this.#block.release();
  }
}

/**
 * Any number of entries, kept as batches that spill to disk past the memory budget.
 * A batch that an iterator yields is valid until the next one is asked for.
 */
export class EntryList {
  readonly field: Field;
  readonly #workspace: Workspace;
  #stored: StoredBatch[] = [];
  count = 0;

  constructor(field: Field, workspace: Workspace) {
    this.field = field;
    this.#workspace = workspace;
  }

  /** Copies `batch`, so the caller may reuse it. */
  append(batch: Batch): void {
    if (batch.rows.length === 0) return;
    const stored = new StoredBatch(batch.rows.length, this.field, this.#workspace);
    stored.append(batch);
    this.#stored.push(stored);
    this.count += stored.count;
  }

  /** The batches as they were appended. They must not be changed. */
  *batches(): Generator<Batch> {
    for (const stored of this.#stored) yield* stored.lend();
  }

  /** Like `batches`, without the values. */
  *patterns(): Generator<Batch> {
    for (const stored of this.#stored) yield* stored.lend(false);
  }

  /** Empties the list, freeing each batch after it was yielded. The batches may be changed. */
  *drain(): Generator<Batch> {
    for (const stored of this.#take()) {
      yield* stored.lend();
      stored.release();
    }
  }

  release(): void {
    for (const stored of this.#take()) stored.release();
  }

  #take(): StoredBatch[] {
    const stored = this.#stored;
    this.#stored = [];
    this.count = 0;
    return stored;
  }
}
