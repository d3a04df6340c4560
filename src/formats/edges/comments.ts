import { LIMITS } from "../../core/limits.js";
import { formatCount } from "../../core/text.js";
import type { Lines } from "../text/lines.js";

// Not a spreadsheet's error such as #N/A, nor a percent sign after a number: those must not vanish unnoticed.
const COMMENT_SIGN = /(?<=^|[\s,;])#(?!N\/A|NAME\?|(DIV\/0|VALUE|REF|NUM|NULL)!)|^%|(?<=\s)%(?!\s*([,;]|$))/;

/** The comments of an edge list, which start with # or %. */
export class Comments {
  readonly #lines: Lines;
  #byteLength = 0;
  text = "";

  constructor(lines: Lines) {
    this.#lines = lines;
  }

  /** Keeps the comment of a line, and returns what stands before it. */
  takeFrom(line: string): string {
    const text = line.trimStart();
    const sign = text.search(COMMENT_SIGN);
    if (sign < 0) return line;
    this.add(text.slice(sign + 1));
    return text.slice(0, sign);
  }

  add(comment: string): void {
    this.#byteLength += Buffer.byteLength(comment) + 1;
    if (this.#byteLength > LIMITS.commentBytes) {
      const problem = `the comments exceed the limit of ${formatCount(LIMITS.commentBytes)} bytes.`;
      throw this.#lines.error("LIMIT_EXCEEDED", `${problem} Move them to a file of their own.`);
    }
    this.text += `${comment}\n`;
  }
}
