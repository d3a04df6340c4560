// What a row of headings says about the columns below it.
import { plural, quote } from "../../core/text.js";
import type { Lines } from "../text/lines.js";

const ROW = /^(rows?|i|source|src|from|u|node[ _]?1)([ _]?(id|node|index|idx|ind))*$/i;
const COLUMN = /^(col(umn)?s?|j|target|dst|dest|to|node[ _]?2)([ _]?(id|node|index|idx|ind))*$/i;
const VALUE = /^(weights?|val(ue)?s?|data|x)$/i;
// A data frame heads its row numbers so, or not at all.
const LINE_NUMBER = /^((edge[ _]?)?(id|index|idx)|unnamed: 0|)$/i;
const OF_A_MATRIX = /^(row|col|[ij]$)/i;

export interface Headings {
  /** Where the headings name them: the places of the row, the column, and the value or all that might be it. */
  columns?: number[];
  /** They speak of rows and columns, and not of nodes. */
  isMatrix: boolean;
}

/** `width` is the number of cells in the first edge, which is on the current line. */
export function readHeadings(headings: string[], width: number, lines: Lines): Headings {
  const shown = quote(headings.join(", "));
  // R leaves out the heading of its row numbers.
  if (headings.length === width - 1 && headings.length >= 2) {
    const problem = `there are ${plural(width, "column")}, but only the headings ${shown}.`;
    throw lines.error("INVALID_INPUT", `${problem} Head every column, or save the table without its row numbers.`);
  }
  const placeOf = (kind: RegExp): number => headings.findIndex((heading) => kind.test(heading));
  const [row, named] = [placeOf(ROW), placeOf(VALUE)];
  // "v" is a node beside "u", and a value beside "i" and "j".
  const col = placeOf(/^u$/i.test(headings[row] ?? "") ? /^v$/i : COLUMN);
  if (row < 0 || col < 0 || headings.length !== width) {
    const isNoNode = (heading: string): boolean => heading === "" || (VALUE.test(heading) && heading.length > 1);
    const countsLines = width > 2 && named !== 2 && LINE_NUMBER.test(headings[0]);
    if (!countsLines && !headings.slice(0, 2).some(isNoNode)) return { isMatrix: false };
    const problem = `by the headings ${shown}, the first two columns are not the two nodes.`;
    throw lines.error("INVALID_INPUT", `${problem} Put those first, or head them "source" and "target".`);
  }
  const isMatrix = OF_A_MATRIX.test(headings[row]) && OF_A_MATRIX.test(headings[col]);
  const others = [...headings.keys()].filter((at) => at !== row && at !== col && !LINE_NUMBER.test(headings[at]));
  return { columns: [row, col, ...(named < 0 ? others : [named])], isMatrix };
}
