// What stands above the first edge: the comments of SNAP or KONECT, any others, and a row of headings.
import type { Field, Shape } from "../../core/kinds.js";
import { quote } from "../../core/text.js";
import type { Lines } from "../text/lines.js";
import { cellsOf, isNumeric, type Separator, separatorOf } from "./cells.js";
import type { Comments } from "./comments.js";
import { readHeadings } from "./headings.js";
import { KONECT_LINE, SNAP_LINE } from "./signature.js";

export interface Header {
  collection?: "SNAP" | "KONECT";
  /** Each edge stands for both directions. */
  isUndirected: boolean;
  /** Rows and columns number different things, so the matrix need not be square. */
  isBipartite: boolean;
  /** The places of the row, the column and the values, where headings name them. */
  columns?: number[];
  edges?: number;
  shape?: Shape;
  field?: Field;
  separator: Separator;
  /** The cells of the first edge, which is on the current line. Empty if there is none. */
  firstCells: string[];
}

const KONECT_SIZES = /^%\s*(\d+)(?:\s+(\d+)\s+(\d+))?\s*$/;
/** What the writer here adds to KONECT's two lines. */
const FIELD_LINE = /^% field: (pattern|integer|real|complex)$/;

export async function readHeader(lines: Lines, comments: Comments, skipLines = 0): Promise<Header> {
  const header: Header = {
    isUndirected: false,
    isBipartite: false,
    separator: undefined,
    firstCells: [],
  };
  let commentLines = 0;
  let headings: string[] | undefined;
  while (await lines.fill()) {
    lines.advance();
    const line = lines.current();
    if (lines.number <= skipLines) {
      comments.add(line.replace(/^[#%]/, ""));
      continue;
    }
    if (/^\s*%+\s*MatrixMarket/i.test(line)) {
      throw lines.error("INVALID_ARGUMENT", "this is Matrix Market, whose size line is no edge. Leave out `from`.");
    }
    if (/^\s*[#%]/.test(line) && readDeclaration(header, line.trim(), commentLines++)) continue;
    // With such a line Excel names the separator, which the edges show anyway.
    const data = comments.takeFrom(line).replace(/^"?sep=."?$/, "");
    const separator = separatorOf(data);
    const cells = cellsOf(data, separator);
    if (cells.length === 0) continue;
    if (cells.slice(0, 3).some(isNumeric)) {
      const { columns, isMatrix = false } = headings ? readHeadings(headings, cells.length, lines) : {};
      return { ...header, separator, firstCells: cells, columns, isBipartite: header.isBipartite || isMatrix };
    }
    if (headings !== undefined) {
      const problem = `${quote(line)} is not an edge. Nodes must be numbers, below at most one row of headings.`;
      throw lines.error("INVALID_INPUT", `${problem} Number them, or pass over a title with \`skipLines\`.`);
    }
    comments.add(` ${data.trim()}`);
    // Between tabs, a heading may be empty or have several words.
    headings = separator === undefined && data.includes("\t") ? cellsOf(data.replaceAll("\t", ";"), ";") : cells;
  }
  return header;
}

/** Notes what a comment declares. Returns whether that is all it says, so that it need not be kept. */
function readDeclaration(header: Header, comment: string, index: number): boolean {
  const [, kind] = (index === 0 && KONECT_LINE.exec(comment)) || [];
  if (kind !== undefined) {
    Object.assign(header, { collection: "KONECT", isUndirected: kind === "sym", isBipartite: kind === "bip" });
    return true;
  }
  if (header.collection === "KONECT") {
    const [, edges, rows, cols] = (index === 1 && KONECT_SIZES.exec(comment)) || [];
    const [, field] = (index === 2 && FIELD_LINE.exec(comment)) || [];
    if (edges !== undefined) header.edges = Number(edges);
    if (rows !== undefined) header.shape = [Number(rows), Number(cols)];
    if (field !== undefined) header.field = field as Field;
    return edges !== undefined || field !== undefined;
  }
  if (!SNAP_LINE.test(comment)) return false;
  header.collection = "SNAP";
  header.isUndirected ||= /^#\s*undirected/i.test(comment);
  // The number of nodes is no dimension, since ids may have gaps.
  const [, edges] = /\bedges:\s*(\d+)\s*$/i.exec(comment) ?? [];
  if (edges !== undefined) header.edges = Number(edges);
  return false;
}
