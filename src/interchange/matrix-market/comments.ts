import { LIMITS } from "../../support/limits.js";
import { formatCount } from "../../support/text.js";
import { isBlank, LINE_FEED, type Lines, PERCENT } from "./lines.js";

/** The comments of a file, gathered as UTF-8 bytes: a string for each of millions of lines would be far larger. */
export class Comments {
  readonly #lines: Lines;
  #bytes = Buffer.alloc(1024);
  #length = 0;

  constructor(lines: Lines) {
    this.#lines = lines;
  }

  /** Whether the current line is blank or a comment. A comment is kept. */
  absorbLine(): boolean {
    const { text, stop } = this.#lines;
    let at = this.#lines.start;
    while (isBlank(text[at])) at++;
    if (text[at] !== PERCENT) return at === stop;
    this.#reserve(stop - at);
    let end = this.#length;
    for (let from = at + 1; from < stop; from++) {
      if (text[from] >= 0x80) {
        this.add(this.#lines.current(at + 1));
        return true;
      }
      this.#bytes[end++] = text[from];
    }
    this.#endLine(end);
    return true;
  }

  add(comment: string): void {
    this.#reserve(Buffer.byteLength(comment) + 1);
    this.#endLine(this.#length + this.#bytes.write(comment, this.#length));
  }

  toString(): string {
    return this.#bytes.toString("utf8", 0, this.#length);
  }

  #endLine(end: number): void {
    this.#bytes[end] = LINE_FEED;
    this.#length = end + 1;
  }

  #reserve(count: number): void {
    const needed = this.#length + count;
    if (needed <= this.#bytes.length) return;
    if (needed > LIMITS.commentBytes) {
      const problem = `the comments exceed the limit of ${formatCount(LIMITS.commentBytes)} bytes.`;
      throw this.#lines.error("LIMIT_EXCEEDED", `${problem} Move them to a file of their own.`);
    }
    this.#bytes = Buffer.concat([this.#bytes], Math.min(2 * needed, LIMITS.commentBytes));
  }
}
