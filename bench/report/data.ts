import { printable } from "../../src/core/text.js";

export type DataColumn<Row> = [heading: string, cell: (row: Row) => string | number];

function cellOf(value: string | number): string {
  // A spreadsheet would run a name that starts like a formula.
  if (typeof value === "string") return printable(value).replace(/^[=+\-@"]/, "'$&");
  if (Number.isNaN(value)) return "";
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
}

/** Tab-separated values. A figure that was not measured leaves its cell empty. */
export function dataTable<Row>(rows: readonly Row[], columns: DataColumn<Row>[]): string {
  const lines = [
    columns.map(([heading]) => heading),
    ...rows.map((row) => columns.map(([, cell]) => cellOf(cell(row)))),
  ];
  return lines.map((cells) => `${cells.join("\t")}\n`).join("");
}
