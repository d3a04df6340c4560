import { stripVTControlCharacters } from "node:util";
import type { Shape } from "../core/kinds.js";
import { printable } from "../core/text.js";
import { type DensityGrid, proportions } from "./grid.js";
import { legendOf, type Panel, type Plot, panelsOf, summaryOf } from "./plot.js";
import { Shades } from "./shades.js";

export interface Terminal {
  columns: number;
  colour: boolean;
}

// Blue through violet to orange. They differ in hue and little in lightness, to stand out from black and from white.
const COLOURS = [69, 99, 134, 168, 202];
const BLOCKS = " ░▒▓█";
const RESET = "\x1b[0m";
const GAP = "  ";
const FRAME = 2;
const WIDEST_PANEL = 64;
const LARGEST_ZOOM = 4;
// Below this, two labels do not fit beside each other.
const SIDE_BY_SIDE_COLUMNS = 56;

/** How many cells fit along a side of one panel. A character is one cell wide and two high. */
export function terminalResolution({ columns }: Terminal): number {
  const room = columns >= SIDE_BY_SIDE_COLUMNS ? Math.floor((columns - GAP.length) / 2) : columns;
  return Math.max(1, Math.min(WIDEST_PANEL, room - FRAME));
}

/** Draws a plot that was made at `terminalResolution(terminal)`. */
export function drawInTerminal(plot: Plot, terminal: Terminal): string {
  const { columns, colour } = terminal;
  const shades = new Shades([plot.given, plot.stored], colour ? COLOURS.length : BLOCKS.length - 1);
  const paint = colour ? inColour : shades.fewest === shades.most ? inHalfBlocks : inShadeBlocks;
  const zoom = zoomOf(plot, terminalResolution(terminal));
  const drawPanel = ({ grid, title, subtitle }: Panel): string[] => {
    const picture = framed(pictureLines(grid, shades.of(grid), zoom, paint), grid.width * zoom[1]);
    return [...wrap(title, columns), ...wrap(subtitle, columns), ...picture];
  };
  const [left, right] = panelsOf(plot).map(drawPanel);
  const joined = (): string[] => (columns >= SIDE_BY_SIDE_COLUMNS ? beside(left, right) : [...left, "", ...right]);
  const lines = [
    ...wrap(`${printable(plot.name)}: ${summaryOf(plot)}`, columns),
    "",
    ...(right === undefined ? left : joined()),
    ...legendLines(plot, shades, paint, columns),
  ];
  return `${lines.join("\n")}\n`;
}

/** The character for two cells, one above the other. */
type Paint = (upper: number, lower: number) => string;

const inHalfBlocks: Paint = (upper, lower) => " ▀▄█"[Math.sign(upper) + 2 * Math.sign(lower)];

const inShadeBlocks: Paint = (upper, lower) => BLOCKS[Math.max(upper, lower)];

const inColour: Paint = (upper, lower) => {
  if (upper === 0 && lower === 0) return " ";
  const foreground = `38;5;${COLOURS[(lower || upper) - 1]}`;
  // A background fills the space between lines, which many fonts leave open around a full block.
  if (upper > 0 && lower > 0) return `\x1b[${foreground};48;5;${COLOURS[upper - 1]}m▄${RESET}`;
  return `\x1b[${foreground}m${inHalfBlocks(upper, lower)}${RESET}`;
};

/** How many half lines and how many columns one cell takes. */
function zoomOf({ shape, given: { height, width } }: Plot, resolution: number): Shape {
  const longer = Math.max(height, width);
  const fitting = Math.min(LARGEST_ZOOM, Math.floor(resolution / longer));
  // An even zoom keeps the borders of cells between lines.
  const zoom = fitting > 1 ? fitting - (fitting % 2) : 1;
  const [rows, cols] = proportions(shape, longer * zoom);
  return [Math.max(zoom, Math.floor(rows / height)), Math.max(zoom, Math.floor(cols / width))];
}

function pictureLines({ height, width }: DensityGrid, cells: Uint8Array, [tall, wide]: Shape, paint: Paint): string[] {
  const shadeAt = (y: number, x: number) => cells[Math.floor(y / tall) * width + x] ?? 0;
  return Array.from({ length: Math.ceil((height * tall) / 2) }, (_, line) => {
    const pairs = Array.from({ length: width }, (_, x) => paint(shadeAt(2 * line, x), shadeAt(2 * line + 1, x)));
    return pairs.map((pair) => pair.repeat(wide)).join("");
  });
}

function framed(lines: string[], width: number): string[] {
  const rule = "─".repeat(width);
  return [`┌${rule}┐`, ...lines.map((line) => `│${line}│`), `└${rule}┘`];
}

function beside(left: string[], right: string[]): string[] {
  const widths = left.map((line) => stripVTControlCharacters(line).length);
  const widest = Math.max(...widths);
  return left.map((line, index) => line + " ".repeat(widest - widths[index]) + GAP + right[index]);
}

function legendLines(plot: Plot, shades: Shades, paint: Paint, columns: number): string[] {
  const legend = legendOf(plot, shades);
  if (legend === undefined) return [];
  const strip = shades.range.map((shade) => paint(shade, shade)).join("");
  return wrap(`${legend[0]} ${strip} ${legend[1]}`.trimStart(), columns);
}

/** Breaks at spaces. A longer word, such as a path, is left whole so that it can be copied. */
function wrap(text: string, columns: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && stripVTControlCharacters(longer).length <= columns) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
