import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { channelsOf, DARK, FIGURE_RESOLUTION, LIGHT, layOut } from "../../src/plot/figure.js";
import { drawSvg } from "../../src/plot/svg.js";
import { CHROMIUM, useChromium } from "../helpers/browser.js";
import { block, type Position, plotOf } from "../helpers/plots.js";

test("both panels are labelled with their bandwidth", () => {
  const svg = drawSvg(plotOf([2000, 2000], FIGURE_RESOLUTION, [[0, 1999]], [[3, 1]]));
  expect(Array.from(svg.matchAll(/<text.*>(.+)<\/text>/g), ([, text]) => text)).toEqual([
    "given order",
    "bandwidth 1,999",
    "stored order (RCM)",
    "bandwidth 2",
    "2,000 × 2,000 with 1 entry",
    "1 entry in a cell of 10 × 10",
  ]);
});

describe.skipIf(CHROMIUM === undefined)("in Chromium", () => {
  const visit = useChromium();

  test.each([
    ["light", LIGHT],
    ["dark", DARK],
  ] as const)("every cell has its %s shade", async (colorScheme, theme) => {
    const scattered = block(60).filter(([row, col]) => row < 45 && (row * row + 3 * col * col) % 67 < row);
    const plot = plotOf([45, 60], 12, scattered, block(17));
    const { page } = await visit("cells.svg", drawSvg(plot), { colorScheme });
    const { width, channels, data } = decode(await page.screenshot());
    for (const { box, columns, cells } of layOut(plot).rasters) {
      const seen = Array.from(cells, (_, index) => {
        const x = Math.floor(box.x + (((index % columns) + 0.5) * box.width) / columns);
        const y = Math.floor(box.y + ((Math.floor(index / columns) + 0.5) * box.height * columns) / cells.length);
        return [...data.subarray((y * width + x) * channels).subarray(0, 3)];
      });
      expect(seen).toEqual(Array.from(cells, (shade) => channelsOf([theme.panel, ...theme.shades][shade])));
    }
  });

  test("a name stays text, even with characters that XML forbids", async () => {
    const name = "</title><script>console.log(1)</script>]]>&x;\0\uffff\ud800";
    const { page, incidents } = await visit("name.svg", drawSvg({ ...plotOf([1, 1], 1, []), name }));
    expect(await page.title()).toContain("</title><script>console.log(1)</script>]]>&x;\\u0000\ufffd\ufffd: 1 × 1");
    expect(await page.locator("script, parsererror").count()).toBe(0);
    expect(incidents).toEqual([]);
  });

  test.each([
    [1, 5],
    [2, 7],
  ])("the longest labels of %i panels stay inside the figure and apart", async (panels, labels) => {
    const positions: Position[] = [...block(40), [0, 2 ** 31 - 2]];
    const plot = plotOf([2 ** 31 - 1, 2 ** 31 - 1], FIGURE_RESOLUTION, positions, panels === 2 ? positions : undefined);
    const { page } = await visit("long.svg", drawSvg(plot));
    const boxes = await Promise.all((await page.locator("text").all()).map((text) => text.boundingBox()));
    expect(boxes).toHaveLength(labels);
    for (const [index, box] of boxes.entries()) {
      const next = boxes[index + 1];
      const limit = next?.y === box?.y ? next?.x : layOut(plot).width;
      expect(box && box.x + box.width).toBeLessThan(Number(limit));
    }
  });
});
