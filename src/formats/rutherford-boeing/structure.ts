import { viewAs } from "../../core/bytes.js";
import type { Shape } from "../../core/kinds.js";
import { formatCount } from "../../core/text.js";
import { Spool } from "../../host/node/spool.js";
import type { Workspace } from "../../host/node/workspace.js";
import { Pointers } from "../arrays/pointers.js";
import { batchSizes, type Positions } from "../positions.js";
import type { Cards } from "./cards.js";
import type { Header } from "./header.js";
import { Section } from "./section.js";

/** Which rows each column has, or which variables each element. It is kept until the values arrive. */
export class Structure {
  readonly #pointers: Pointers;
  readonly #indices: Spool;
  readonly #cards: Cards;
  readonly #base: number;

  constructor(cards: Cards, zeroBased: boolean | undefined, workspace: Workspace) {
    this.#base = zeroBased ? 0 : 1;
    this.#pointers = new Pointers(this.#base, workspace);
    this.#indices = new Spool(workspace);
    this.#cards = cards;
  }

  /** Reads the pointers to `groups` lists, and the `count` indices in them. */
  async read({ pointerFormat, indexFormat }: Header, [rows, groups]: Shape, count: number): Promise<void> {
    await this.#readPointers(new Section(this.#cards, pointerFormat, groups + 1, "pointers"), groups + 1);
    if (this.#pointers.entries !== count) {
      const found = `the pointers span ${formatCount(this.#pointers.entries)} indices`;
      throw this.#cards.error("INVALID_INPUT", `${found}, but the header declares ${formatCount(count)}. Correct it.`);
    }
    await this.#readIndices(new Section(this.#cards, indexFormat, count, "indices"), count, rows);
  }

  /** Each index as a row, and its list as a column. */
  *positions(): Generator<Positions> {
    const take = this.#indexReader();
    for (const cols of this.#pointers.owners()) yield { rows: take(cols.length), cols };
  }

  lengths(): Generator<[index: number, length: number]> {
    return this.#pointers.lengths();
  }

  /** The indices of each list that has any. */
  *lists(): Generator<Int32Array> {
    const take = this.#indexReader();
    for (const [, length] of this.lengths()) yield take(length);
  }

  release(): void {
    this.#pointers.release();
    this.#indices.release();
  }

  #indexReader(): (count: number) => Int32Array {
    let offset = 0;
    return (count) => {
      const indices = new Int32Array(count);
      this.#indices.readInto(viewAs(Uint8Array, indices), offset);
      offset += indices.byteLength;
      return indices;
    };
  }

  async #readPointers(section: Section, count: number): Promise<void> {
    for (const size of batchSizes(count)) {
      const pointers = new Float64Array(size);
      const lines = new Float64Array(size);
      await section.wholes(size, (pointer, at) => {
        pointers[at] = pointer;
        lines[at] = this.#cards.lines.number;
      });
      const fault = this.#pointers.append(pointers);
      if (fault === undefined) continue;
      if (fault.problem.startsWith("the first pointer is 0")) {
        const remedy = "If the file counts from 0, pass `zeroBased`.";
        throw this.#cards.error("AMBIGUOUS_INPUT", `${fault.problem}. ${remedy}`, lines[fault.at]);
      }
      throw this.#cards.error(
        "INVALID_INPUT",
        `${fault.problem}. Check the counts and formats in the header.`,
        lines[fault.at],
      );
    }
  }

  async #readIndices(section: Section, count: number, rows: number): Promise<void> {
    for (const size of batchSizes(count)) {
      const indices = new Int32Array(size);
      await section.wholes(size, (index, at) => {
        if (index < this.#base || index >= rows + this.#base) {
          const problem = `index ${index} is outside the declared ${formatCount(rows)} rows.`;
          throw this.#cards.error("INVALID_INPUT", `${problem} Check the counts and formats in the header.`);
        }
        indices[at] = index - this.#base;
      });
      this.#indices.append(indices);
    }
  }
}
