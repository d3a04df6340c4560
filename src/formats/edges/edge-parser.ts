import type { DamnError } from "../../core/errors.js";
import type { Field } from "../../core/kinds.js";
import { LIMITS } from "../../core/limits.js";
import { formatCount, plural, quote } from "../../core/text.js";
import { type Batch, floatsOf, integersOf } from "../../entries/batch.js";
import { type LineFormat, VALUES_PER_LINE } from "../matrix-market/scan.js";
import type { ReadOptions } from "../read-options.js";
import type { Lines } from "../text/lines.js";
import { parseWhole } from "../text/numbers.js";
import { RealReader } from "../text/real-reader.js";
import { isNumeric } from "./cells.js";
import type { Header } from "./header.js";

const ABAQUS_COLUMNS = 5;

/** Reads every line that the scanner passes on. The first edge decides how many columns the others must have. */
export class EdgeParser {
  readonly field: Field;
  /** What the ids count from, unless that is still in doubt. Until then they are kept as they stand. */
  readonly base?: 0 | 1;
  readonly format: LineFormat;
  readonly #lines: Lines;
  readonly #reals: RealReader;
  readonly #fieldIsGiven: boolean;
  /** The places of the row, the column and the values among the cells of a line. */
  readonly #columns: number[];

  constructor(lines: Lines, header: Header, { field = header.field, zeroBased }: ReadOptions) {
    const { collection, firstCells, separator, columns = [...firstCells.keys()] } = header;
    this.#lines = lines;
    this.#reals = new RealReader(lines);
    this.#fieldIsGiven = field !== undefined;
    this.field = field ?? this.#fieldByColumns(header, columns);
    if (zeroBased !== undefined || collection !== undefined) this.base = (zeroBased ?? collection === "SNAP") ? 0 : 1;
    const values = VALUES_PER_LINE[this.field];
    this.#columns = Array.from({ length: 2 + values }, (_, part) => columns[part] ?? Math.max(part, firstCells.length));
    const extra = firstCells.length - 2 - values;
    if (extra > 0 && field !== "pattern") {
      const unused = [...firstCells.keys()].filter((at) => !this.#columns.includes(at)).map((at) => at + 1);
      const which =
        collection === "KONECT" && extra === 1 ? "the column of times" : `column ${unused.slice(0, 20).join(", ")}`;
      lines.warn("MEMBER_LEFT_OUT", `left out ${which}.`);
    }
    const size = LIMITS.dimension + (this.base === undefined ? 1 : 0);
    // The scanner knows only the usual order of columns. With no row in range, it passes on every line.
    const isInOrder = this.#columns.every((at, part) => at === part);
    this.format = {
      indices: 2,
      base: this.base ?? 0,
      rows: isInOrder ? size : 0,
      cols: size,
      values,
      integer: this.field === "integer",
      // Larger numbers must come here, since they may be integers that a float64 would round.
      magnitudeLimit: this.#fieldIsGiven ? Infinity : 2 ** 53,
      dropsRest: extra > 0 || field === "pattern",
      ...(separator && { separator: separator.charCodeAt(0) }),
    };
  }

  /** Puts the edge of the current line into `slot`. */
  parse(cells: string[], batch: Batch, slot: number): void {
    const { values, dropsRest } = this.format;
    const picked = this.#columns.map((at) => cells[at]);
    if (picked.some((cell) => cell === undefined) || (cells.length > picked.length && !dropsRest))
      throw this.#wrongCellCount(cells);
    batch.rows[slot] = this.#index(picked[0]);
    batch.cols[slot] = this.#index(picked[1]);
    if (this.field === "integer") integersOf(batch)[slot] = this.#integer(picked[2]);
    else for (let part = 0; part < values; part++) floatsOf(batch)[slot * values + part] = this.#real(picked[2 + part]);
  }

  /** Call after the last edge. */
  finish(): void {
    this.#reals.finish();
  }

  #fieldByColumns({ collection, firstCells, separator }: Header, columns: number[]): Field {
    if (columns.length <= 2) return "pattern";
    const third = firstCells[columns[2]];
    if (/^\p{L}/u.test(third) && !/^(nan|inf)/i.test(third) && isNumeric(firstCells[columns[0]])) {
      const remedy = 'Write one like -1.5e3, or read only the places with `field: "pattern"`.';
      throw this.#lines.error("INVALID_INPUT", `${quote(third)} is not a number. ${remedy}`);
    }
    if (columns.length === 3 || collection === "KONECT") return "real";
    if (firstCells.length === ABAQUS_COLUMNS && separator === ",") {
      const problem =
        "this has five columns, as in Abaqus's form that gives a node and a degree of freedom for each index.";
      const remedy = "Export the matrix in its coordinate form instead, with *MATRIX OUTPUT, FORMAT=COORDINATE.";
      throw this.#lines.error("UNSUPPORTED_FORMAT", `${problem} ${remedy}`);
    }
    const problem = `there are ${firstCells.length} columns, where an edge list has two or three.`;
    const remedy =
      'Take the third as the value with `field: "real"`, the third and fourth with `field: "complex"`, or none with `field: "pattern"`.';
    throw this.#lines.error("AMBIGUOUS_INPUT", `${problem} ${remedy}`);
  }

  #index(cell: string): number {
    const id = Number(/^\d{1,15}$/.test(cell) ? cell : parseWhole(cell));
    const index = id - this.format.base;
    if (index >= 0 && index < this.format.cols) return index;
    if (id === 0) {
      throw this.#lines.error(
        "AMBIGUOUS_INPUT",
        "there is an id 0, where ids count from 1. If they count from 0, pass `zeroBased`.",
      );
    }
    if (index > 0) {
      const problem = `the id ${quote(cell)} is beyond the largest dimension, ${formatCount(LIMITS.dimension)}.`;
      throw this.#lines.error("LIMIT_EXCEEDED", `${problem} Number the nodes without gaps.`);
    }
    const remedy = isNumeric(cell)
      ? "Write a whole number from 0 up."
      : "Number the nodes, and start a comment with #.";
    throw this.#lines.error("INVALID_INPUT", `${quote(cell)} is not the number of a node, row or column. ${remedy}`);
  }

  #integer(cell: string): bigint {
    const integer = parseWhole(cell);
    if (integer !== undefined && BigInt.asIntN(64, integer) === integer) return integer;
    throw this.#lines.error(
      "INEXACT",
      `${quote(cell)} is not a 64-bit integer. Pass \`field: "real"\` to read it as a float.`,
    );
  }

  #real(cell: string): number {
    const value = this.#reals.read(cell);
    if (this.#fieldIsGiven || !/^[+-]?\d+$/.test(cell) || BigInt(value) === BigInt(cell)) return value;
    const remedy = 'Keep it with `field: "integer"`, or round it with `field: "real"`.';
    throw this.#lines.error("AMBIGUOUS_INPUT", `float64 does not hold the integer ${quote(cell)} exactly. ${remedy}`);
  }

  #wrongCellCount(cells: string[]): DamnError {
    const wanted = Math.max(...this.#columns) + 1;
    const found = quote(this.#lines.current());
    if (cells.length < wanted && this.#lines.endsAbruptly) {
      return this.#lines.error("TRUNCATED", `the file ends within the edge ${found}. Fetch or write it again.`);
    }
    const problem = `${found} has ${plural(cells.length, "column")}, where ${wanted} are expected.`;
    const drop = cells.length >= 2 && isNumeric(cells[0]) ? ', or drop all values with `field: "pattern"`' : "";
    return this.#lines.error("INVALID_INPUT", `${problem} Mend the line or start it with #${drop}.`);
  }
}
