import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import type { Shape } from "../../src/core/kinds.js";
import { drawInTerminal, terminalResolution } from "../../src/plot/terminal.js";
import { AWKWARD_SHAPES, block, type Position, plotOf } from "../helpers/plots.js";

const PLAIN = { columns: 80, colour: false };

function draw(shape: Shape, given: Position[], stored?: Position[], terminal = PLAIN): string {
  return drawInTerminal(plotOf(shape, terminalResolution(terminal), given, stored), terminal);
}

const framedLines = (text: string) => text.split("\n").filter((line) => line.startsWith("│"));

test("a small matrix is drawn exactly, in both orders", () => {
  expect(draw([2, 3], [[0, 2]], [[1, 1]]).split("\n")).toEqual([
    "a.mtx: 2 × 3 with 1 entry",
    "",
    "given order     stored order (RCM)",
    "bandwidth 2     bandwidth 0",
    "┌────────────┐  ┌────────────┐",
    "│        ████│  │            │",
    "│        ████│  │            │",
    "│            │  │    ████    │",
    "│            │  │    ████    │",
    "└────────────┘  └────────────┘",
    "",
  ]);
});

test("an unchanged order is drawn once", () => {
  const text = draw([2, 2], [[0, 1]]);
  expect(text).toContain("given order (unchanged)");
  expect(text.match(/┌/g)).toHaveLength(1);
});

test("density shows without colour", () => {
  const text = draw([370, 370], [...block(10), [0, 369]]);
  expect(framedLines(text)[0]).toMatch(/^│█ {35}░│/);
  expect(text).toContain("1 ░▒▓█ 100 entries in a cell of 10 × 10");
});

test("density shows in colour, and empty cells keep the terminal's background", () => {
  const text = draw([370, 370], [...block(10), [10, 369]], undefined, { columns: 80, colour: true });
  expect(text).toContain(`│\x1b[38;5;202m▀\x1b[0m${" ".repeat(35)}\x1b[38;5;69m▄\x1b[0m│`);
});

test.each(AWKWARD_SHAPES)("%i × %i fits every width and shows its one entry", (rows, cols) => {
  for (const columns of [20, 40, 55, 56, 57, 80, 300]) {
    for (const colour of [false, true]) {
      const text = stripVTControlCharacters(draw([rows, cols], [[rows - 1, 0]], [[rows - 1, 0]], { columns, colour }));
      expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThanOrEqual(columns);
      expect(
        framedLines(text)
          .join("")
          .match(/│ *[▀▄█]+ *│/g)?.length,
      ).toBeGreaterThanOrEqual(2);
    }
  }
});

test.each<Shape>([
  [0, 0],
  [0, 7],
  [1000, 1000],
])("an empty %i × %i matrix is an empty frame", (rows, cols) => {
  expect(framedLines(draw([rows, cols], [])).join("")).toMatch(/^[│ ]+$/);
});

test("a name cannot command the terminal", () => {
  const text = drawInTerminal({ ...plotOf([1, 1], 1, []), name: "a\x1b[2J\r\u202eb" }, PLAIN);
  expect(text).toMatch(/^a\\u001b\[2J\\u000d\\u202eb: /);
});
