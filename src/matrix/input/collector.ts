// Entries from memory, which may fill one triangle of a matrix with a symmetry, or both.
import type { Field, Shape, Symmetry } from "../../core/kinds.js";
import { type Batch, BatchBuffer, pickEntries } from "../../entries/batch.js";
import type { Workspace } from "../../host/node/workspace.js";
import { assemble } from "../assemble.js";
import { findDifference } from "../compare.js";
import { EntryList } from "../entry-list.js";
import { invalid } from "./refusal.js";

/** The entries on the diagonal and on one side of it. */
interface Triangle {
  /** −1 for below the diagonal, 1 for above. */
  side: number;
  entries: EntryList;
  offDiagonal: number;
}

export class EntryCollector {
  readonly field: Field;
  readonly #symmetry: Symmetry;
  readonly #workspace: Workspace;
  /** It takes all entries of a general matrix. */
  readonly #lower: Triangle;
  readonly #upper: Triangle;
  readonly #buffer: BatchBuffer;

  constructor(field: Field, symmetry: Symmetry, workspace: Workspace) {
    this.field = field;
    this.#symmetry = symmetry;
    this.#workspace = workspace;
    this.#lower = { side: -1, entries: new EntryList(field, workspace), offDiagonal: 0 };
    this.#upper = { side: 1, entries: new EntryList(field, workspace), offDiagonal: 0 };
    this.#buffer = new BatchBuffer(field);
  }

  append(batch: Batch): void {
    if (this.#symmetry === "general") this.#lower.entries.append(batch);
    else for (const triangle of [this.#lower, this.#upper]) this.#appendTo(triangle, batch);
  }

  /** The entries of a `Matrix`. */
  async finish(shape: Shape, name: string): Promise<EntryList> {
    const [symmetry, workspace] = [this.#symmetry, this.#workspace];
    const assembled = async ({ entries }: Triangle) => ({
      shape,
      symmetry,
      entries: await assemble({ shape, symmetry, entries }, name, workspace),
    });
    this.#buffer.release();
    const isUpper = this.#lower.offDiagonal === 0 && this.#upper.offDiagonal > 0;
    const [kept, other] = isUpper ? [this.#upper, this.#lower] : [this.#lower, this.#upper];
    if (other.offDiagonal === 0) other.entries.release();
    const matrix = await assembled(kept);
    if (other.offDiagonal === 0) return matrix.entries;
    const mirrored = await assembled(other);
    const difference = await findDifference(matrix, mirrored, workspace);
    mirrored.entries.release();
    if (difference === undefined) return matrix.entries;
    throw invalid(name, `it is not ${symmetry}: of the lower and the mirrored upper triangle, ${difference}.`);
  }

  #appendTo(triangle: Triangle, batch: Batch): void {
    const { rows, cols } = batch;
    const { side } = triangle;
    const picks = new Int32Array(rows.length);
    let [count, offDiagonal] = [0, 0];
    for (let k = 0; k < rows.length; k++) {
      if ((cols[k] - rows[k]) * side > 0) offDiagonal++;
      if ((cols[k] - rows[k]) * side >= 0) picks[count++] = k;
    }
    const picked = this.#buffer.take(count);
    pickEntries(batch, picks.subarray(0, count), picked);
    triangle.entries.append(picked);
    triangle.offDiagonal += offDiagonal;
  }
}
