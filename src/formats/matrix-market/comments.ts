import { isUtf8 } from "node:buffer";
import { LIMITS } from "../../core/limits.js";
import { formatCount } from "../../core/text.js";
import { afterLineEnd, decodeLine, isBlank, isLineEnd, LINE_FEED, type Lines, PERCENT } from "../text/lines.js";

/** The comments of a file, gathered as bytes: a string for each of millions of lines would be far larger. */
export class Comments {
  readonly #lines: Lines;
  #bytes = Buffer.alloc(1024);
  #length = 0;

  constructor(lines: Lines) {
    this.#lines = lines;
  }

  /** Whether the current line is blank or a comment. A comment is kept. */
  absorbLine(): boolean {
    const { text, start, stop } = this.#lines;
    let at = start;
    while (isBlank(text[at])) at++;
    if (text[at] !== PERCENT) return at === stop;
    this.#append(text.subarray(at + 1, stop));
    return true;
  }

  /**
   * Like `absorbLine` for all the blank lines and comments that come next, but fast enough to reach the limit promptly.
   * It stops before a line of more than `longest` bytes.
   */
  absorbRun(longest: number = LIMITS.lineBytes): void {
    const lines = this.#lines;
    const { text } = lines;
    let { next, number } = lines;
    let length = this.#length;
    for (const bytes = this.#bytes; next < text.length; number++) {
      let at = next;
      let end = length;
      while (isBlank(text[at])) at++;
      if (text[at] === PERCENT) {
        for (at++; !isLineEnd(text[at]); at++) bytes[end++] = text[at];
        bytes[end++] = LINE_FEED;
      }
      // A comment that finds no room is left to `absorbLine`, which makes some or refuses it.
      if (!isLineEnd(text[at]) || at - next > longest || end > bytes.length) break;
      length = end;
      next = afterLineEnd(text, at);
    }
    this.#length = length;
    lines.next = next;
    lines.number = number;
  }

  add(comment: string): void {
    this.#append(Buffer.from(comment));
  }

  toString(): string {
    const bytes = this.#bytes.subarray(0, this.#length);
    if (isUtf8(bytes)) return bytes.toString();
    return bytes.toString("latin1").replace(/^.*[\x80-\xff].*/gm, (line) => decodeLine(Buffer.from(line, "latin1")));
  }

  #append(comment: Uint8Array): void {
    const needed = this.#length + comment.length + 1;
    if (needed > LIMITS.commentBytes) {
      const problem = `the comments exceed the limit of ${formatCount(LIMITS.commentBytes)} bytes.`;
      throw this.#lines.error("LIMIT_EXCEEDED", `${problem} Move them to a file of their own.`);
    }
    if (needed > this.#bytes.length)
      this.#bytes = Buffer.concat([this.#bytes], Math.min(2 * needed, LIMITS.commentBytes));
    this.#bytes.set(comment, this.#length);
    this.#bytes[needed - 1] = LINE_FEED;
    this.#length = needed;
  }
}
