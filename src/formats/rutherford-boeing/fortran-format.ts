/** Where a Fortran format puts one number on a line, and how it is read. */
export interface Column {
  start: number;
  stop: number;
  /** How many of the digits are decimals if the number has no point. */
  decimals: number;
  /** The power of ten that divides the number if it has no exponent. */
  scale: number;
}

/**
 * The columns of the line with this index in an array. Only a format that repeats without end looks at the line's
 * `text`, to see how many there are.
 */
export type FortranFormat = (index: number, text: string) => Column[];

const LONGEST_EXPANSION = 1 << 16;
const INNERMOST_GROUP = /(\d*)\(([^()]*)\)/;
const LITERAL = /'([^']*)'|"([^"]*)"/g;
const DESCRIPTOR = new RegExp(
  [
    "(?<factor>[+-]?\\d+)P",
    "(?<skip>\\d*)X",
    "T(?<direction>[LR]?)(?<tab>\\d+)",
    "(?<repeat>\\d*)(?<kind>I|F|E[SN]?|D|G)(?<width>\\d+)(?:\\.(?<decimals>\\d+)(?:E\\d+(?![\\d.]))?)?",
    "(?<lineEnd>\\d*/)",
    // These change nothing about where a number stands.
    "BN|S[PS]?|[,:]",
  ].join("|"),
  "gy",
);

/** Reads a format such as (16I5), (1P,3D24.15) or (1X,3(E15.8)). Undefined if it is not one for numbers. */
export function parseFormat(format: string): FortranFormat | undefined {
  const items = format
    .replace(LITERAL, (literal) => `,${literal.length - 2}X,`)
    .replace(/\s/g, "")
    .toUpperCase()
    .slice(1, -1);
  const endless = /^(.*)\*(\(.*\))$/.exec(items);
  if (endless !== null) return endlessLine(endless[1], endless[2]);
  const opening = layOut(items, 0);
  if (opening === undefined) return undefined;
  // When a format runs out, Fortran starts a new line and goes back to its last group, or to its start if it has none.
  const lastGroup = formatsOnLine(items).at(-1);
  const restart = lastGroup === undefined ? 0 : items.slice(0, items.lastIndexOf(lastGroup)).replace(/\d+$/, "").length;
  const { lines: later } = layOut(items.slice(restart), opening.scale) ?? opening;
  return (index) => opening.lines[index] ?? later[(index - opening.lines.length) % later.length];
}

/** A format such as (*(I4)), whose last group repeats for as long as the line goes on. */
function endlessLine(start: string, group: string): FortranFormat | undefined {
  const [once, twice] = [1, 2].map((count) => layOut(`${start}${count}${group}`, 0)?.lines[0]);
  if (once === undefined || twice === undefined || twice.length === once.length) return undefined;
  const perGroup = twice.length - once.length;
  const period = twice[twice.length - 1].stop - once[once.length - 1].stop;
  // A width of 0 means as wide as each number needs.
  const hasWidths = period > 0 && once.every(({ start, stop }) => stop > start);
  return (_, text) => {
    const end = text.trimEnd().length;
    const words = hasWidths ? Infinity : text.trim().split(/\s+/).length;
    const columns: Column[] = [];
    while (columns.length < words) {
      const earlier = columns[columns.length - perGroup];
      const next = once[columns.length] ?? { ...earlier, start: earlier.start + period, stop: earlier.stop + period };
      if (hasWidths && next.start >= end && columns.length > 0) break;
      columns.push(next);
    }
    return columns;
  };
}

/** The columns of each line that the items describe, and the scale factor at their end. */
function layOut(items: string, initialScale: number): { lines: Column[][]; scale: number } | undefined {
  const flat = expandGroups(items) ?? "";
  const lines: Column[][] = [[]];
  let [start, scale, parsed, total] = [0, initialScale, 0, 0];
  for (const match of flat.matchAll(DESCRIPTOR)) {
    const { factor, skip, direction, tab, repeat, kind, width, decimals, lineEnd } = match.groups ?? {};
    parsed += match[0].length;
    if (factor !== undefined) scale = Number(factor);
    if (skip !== undefined) start += Number(skip || 1);
    if (tab !== undefined) start = afterTab(start, direction, Number(tab));
    if (lineEnd !== undefined) {
      lines.push([]);
      start = 0;
    }
    if (kind === undefined) continue;
    const reading = kind === "I" ? { decimals: 0, scale: 0 } : { decimals: Number(decimals ?? 0), scale };
    for (let count = Number(repeat || 1); count > 0; count--, start += Number(width)) {
      if (total++ === LONGEST_EXPANSION) return undefined;
      lines[lines.length - 1].push({ start, stop: start + Number(width), ...reading });
    }
  }
  // The reader passes over blank lines.
  return parsed === flat.length && total > 0 ? { lines: lines.filter((line) => line.length > 0), scale } : undefined;
}

/** T5 goes to the fifth character, and TL5 and TR5 go five to the left and to the right. */
function afterTab(position: number, direction: string, count: number): number {
  return Math.max(0, direction === "R" ? position + count : direction === "L" ? position - count : count - 1);
}

function expandGroups(format: string): string | undefined {
  let flat = format;
  for (let group = INNERMOST_GROUP.exec(flat); group !== null; group = INNERMOST_GROUP.exec(flat)) {
    const [text, count, content] = group;
    const repeat = Number(count || 1);
    if (flat.length + repeat * (content.length + 1) > LONGEST_EXPANSION) return undefined;
    flat = flat.replace(text, () => `,${content}`.repeat(repeat).concat(","));
  }
  return flat;
}

/** The outermost parentheses of a line, wherever they stand. */
export function formatsOnLine(line: string): string[] {
  const formats: string[] = [];
  let depth = 0;
  let start = 0;
  for (let at = 0; at < line.length; at++) {
    if (line[at] === "(" && depth++ === 0) start = at;
    if (line[at] === ")" && --depth === 0) formats.push(line.slice(start, at + 1));
  }
  return formats;
}
