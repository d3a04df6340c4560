// Splits a line of an edge list into its cells.

/** Undefined stands for blanks. */
export type Separator = "," | ";" | undefined;

const CELLS = {
  ",": /(?:^|,)\s*(?:"([^"]*)"\s*(?=,|$)|([^,]*))/g,
  ";": /(?:^|;)\s*(?:"([^"]*)"\s*(?=;|$)|([^;]*))/g,
  blanks: /"([^"]*)"(?=\s|$)|(\S+)/g,
};

// NetworkX writes the attributes of an edge as a Python dictionary.
const NETWORKX_DATA = /\{(?:'weight': ?([^,{}\s]+))?\}\s*$/;

/** What follows the first cell decides, so that a decimal comma in a later one is not taken for a separator. */
export function separatorOf(line: string): Separator {
  return /^\s*(?:"[^"]*"|[^\s,;]+)?\s*([,;])/.exec(line)?.[1] as Separator;
}

/** Without quotes, and without the empty cells that spreadsheets leave at the end. */
export function cellsOf(line: string, separator: Separator): string[] {
  // Ctrl-Z, with which DOS ended a text, counts as a blank.
  const text = ` ${line}`.replaceAll("\x1a", " ").replace(NETWORKX_DATA, "$1");
  const cells = Array.from(text.matchAll(CELLS[separator ?? "blanks"]), ([, quoted, plain]) =>
    (quoted ?? plain).trim(),
  );
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

export function isNumeric(cell: string): boolean {
  return /^[+-]?[.,]?\d/.test(cell);
}
