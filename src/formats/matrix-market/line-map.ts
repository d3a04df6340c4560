import { viewAs } from "../../core/bytes.js";
import { Spool } from "../../host/node/spool.js";
import type { Workspace } from "../../host/node/workspace.js";

const BUFFERED_NUMBERS = 1024;

/**
 * Tells the line of any entry, since a pipe cannot be read again. Entries follow each other line by line, so only
 * the places where that is interrupted are kept.
 */
export class LineMap {
  /** Pairs of an entry and its line, as float64. */
  readonly #marks: Spool;
  #recent: number[] = [];

  constructor(workspace: Workspace) {
    this.#marks = new Spool(workspace);
  }

  /** Entries count from 0 in file order. A later mark of the same entry replaces the earlier one. */
  mark(entry: number, line: number): void {
    if (this.#recent.at(-2) === entry) {
      this.#recent[this.#recent.length - 1] = line;
      return;
    }
    if (this.#recent.length === BUFFERED_NUMBERS) this.#flush();
    this.#recent.push(entry, line);
  }

  lineOf(entry: number): number {
    this.#flush();
    let line = 0;
    for (const chunk of this.#marks.chunks()) {
      const marks = viewAs(Float64Array, chunk);
      for (let at = 0; at < marks.length && marks[at] <= entry; at += 2) line = marks[at + 1] + entry - marks[at];
    }
    return line;
  }

  release(): void {
    this.#marks.release();
  }

  #flush(): void {
    this.#marks.append(Float64Array.from(this.#recent));
    this.#recent = [];
  }
}
