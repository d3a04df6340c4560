/** Where a Fortran format puts one number on a line, and how it is read. */
export interface Column {
  start: number;
  stop: number;
  /** How many of the digits are decimals if the number has no point. */
  decimals: number;
  /** The power of ten that divides the number if it has no exponent. */
  scale: number;
}

const LONGEST_EXPANSION = 1 << 16;
const INNERMOST_GROUP = /(\d*)\(([^()]*)\)/;
// A scale factor, a skip, or a repeated number with its width, decimals and exponent digits.
const DESCRIPTOR = /,*(?:([+-]?\d+)P|(\d*)X|BN|S[PS]?|(\d*)(I|F|E[SN]?|D|G)(\d+)(?:\.(\d+)(?:E\d+(?![\d.]))?)?),*/gy;

/** The columns of a format such as (16I5), (1P,3D24.15) or (4(1X,E19.12)); undefined if it is not one for numbers. */
export function parseFormat(format: string): Column[] | undefined {
  const flat = expandGroups(format.replace(/\s/g, "").toUpperCase());
  if (flat === undefined) return undefined;
  const columns: Column[] = [];
  let start = 0;
  let scale = 0;
  let parsed = 0;
  for (const [text, factor, skip, repeat, kind, width, decimals] of flat.matchAll(DESCRIPTOR)) {
    parsed += text.length;
    if (factor !== undefined) scale = Number(factor);
    if (skip !== undefined) start += Number(skip || 1);
    if (kind === undefined) continue;
    const reading = kind === "I" ? { decimals: 0, scale: 0 } : { decimals: Number(decimals ?? 0), scale };
    for (let count = Number(repeat || 1); count > 0; count--, start += Number(width)) {
      if (columns.length === LONGEST_EXPANSION) return undefined;
      columns.push({ start, stop: start + Number(width), ...reading });
    }
  }
  return parsed === flat.length && columns.length > 0 ? columns : undefined;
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
