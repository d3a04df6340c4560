import { Spool } from "../../host/node/spool.js";
import type { Attachment } from "../../matrix/matrix.js";
import type { Input } from "../input.js";

const PIECE_CHARACTERS = 1 << 16;

/** A text file with a line for each row, and tabs between the cells of a row. */
export async function textAttachment(
  name: string,
  rows: Iterable<readonly string[]>,
  input: Input,
): Promise<Attachment> {
  const bytes = new Spool(input.workspace);
  let piece = "";
  let altered = false;
  for (const cells of rows) {
    const separators = cells.length > 1 ? /[\t\r\n]/g : /[\r\n]/g;
    const safe = cells.map((cell) => cell.replace(separators, " "));
    altered ||= safe.some((cell, index) => cell !== cells[index]);
    piece += `${safe.join("\t")}\n`;
    if (piece.length < PIECE_CHARACTERS) continue;
    bytes.append(Buffer.from(piece));
    piece = "";
    await input.step();
  }
  bytes.append(Buffer.from(piece));
  if (altered) {
    const problem = `line ends or tabs within the texts of ${name} became spaces, to keep each text in its place.`;
    input.workspace.warn("MEMBER_LEFT_OUT", `${input.name}: ${problem}`);
  }
  return { name, kind: "bytes", bytes };
}

/** Reads columns of equal length side by side. */
export function* rowsOf(columns: readonly Iterable<string>[]): Generator<string[]> {
  const [first, ...others] = columns;
  const iterators = others.map((column) => column[Symbol.iterator]());
  for (const cell of first) yield [cell, ...iterators.map((iterator) => iterator.next().value)];
}
