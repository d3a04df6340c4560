import { decode } from "fast-png";
import { expect, test } from "vitest";
import { channelsOf, DARK, FIGURE_RESOLUTION, LIGHT, layOut } from "../../src/plot/figure.js";
import type { Plot } from "../../src/plot/plot.js";
import { drawPng } from "../../src/plot/png.js";
import { AWKWARD_SHAPES, block, plotOf } from "../helpers/plots.js";

/** The colour at a point of the figure. */
function coloursOf(plot: Plot): (x: number, y: number) => number[] | undefined {
  const { width, data, palette } = decode(drawPng(plot), { checkCrc: true });
  const scale = width / layOut(plot).width;
  return (x, y) => palette?.[data[Math.floor(y * scale) * width + Math.floor(x * scale)]];
}

test.each(AWKWARD_SHAPES)("a lone entry of %i × %i is visible where it lies", (rows, cols) => {
  const plot = plotOf([rows, cols], FIGURE_RESOLUTION, [[rows - 1, cols - 1]], []);
  const colourAt = coloursOf(plot);
  const corners = layOut(plot).rasters.map(({ box }) => colourAt(box.x + box.width - 2, box.y + box.height - 2));
  expect(corners.slice(0, 2)).toEqual([LIGHT.shades[6], LIGHT.panel].map(channelsOf));
});

test("every digit of a bandwidth is written differently", () => {
  const pictures = Array.from({ length: 10 }, (_, digit) => {
    const plot = plotOf([1, 8], 8, []);
    plot.given.bandwidth = digit;
    return Buffer.from(drawPng(plot)).toString("hex");
  });
  expect(new Set(pictures).size).toBe(10);
});

test.each([null, "rcm", "Другой"])("every label has ink, with the method %s", (method) => {
  const plot = { ...plotOf([1234, 567890], FIGURE_RESOLUTION, [...block(9), [1233, 0]]), method };
  const colourAt = coloursOf(plot);
  for (const { x, y, size } of layOut(plot).labels) {
    const line = Array.from({ length: 20 }, (_, step) => String(colourAt(x + step / 2, y - size / 3)));
    expect(new Set(line).size).toBeGreaterThan(1);
  }
});

/** As WCAG 2 defines it. */
function contrast(...colours: [string, string]): number {
  const [darker, lighter] = colours
    .map((colour) => channelsOf(colour).map((c) => (c <= 10 ? c / 255 / 12.92 : ((c / 255 + 0.055) / 1.055) ** 2.4)))
    .map(([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05)
    .sort((a, b) => a - b);
  return lighter / darker;
}

test.each(Object.entries({ LIGHT, DARK }))("%s shades grow stronger from a visible first one", (_, theme) => {
  const contrasts = theme.shades.map((shade) => contrast(shade, theme.panel));
  expect(contrasts).toEqual(contrasts.toSorted((a, b) => a - b));
  expect(contrasts[0]).toBeGreaterThanOrEqual(3);
  expect(contrast(theme.soft, theme.paper)).toBeGreaterThanOrEqual(4.5);
});
