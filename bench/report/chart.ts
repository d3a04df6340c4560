export interface Panel {
  title: string;
  /** The first bar of each group is ours. A bar whose value is NaN leaves a gap. */
  groups: { name: string; bars: { name: string; value: number }[] }[];
}

const PANEL_WIDTH = 420;
const LABEL_WIDTH = 76;
const LONGEST_BAR = 290;
const LINE = 17;
const GROUP_GAP = 10;
const MARGIN = 18;

/** Panels of horizontal bars, side by side on one scale. It has its own background, so that it reads in dark mode. */
export function barChart(title: string, panels: Panel[]): string {
  const values = panels.flatMap(({ groups }) => groups.flatMap(({ bars }) => bars.map(({ value }) => value || 0)));
  const drawn = panels.map((panel, at) =>
    drawPanel(panel, MARGIN + at * PANEL_WIDTH, LONGEST_BAR / Math.max(...values)),
  );
  const width = MARGIN + panels.length * PANEL_WIDTH;
  const height = Math.max(...drawn.map(({ bottom }) => bottom)) + MARGIN;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12" fill="#24292f">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="${MARGIN}" y="${MARGIN + 10}" font-size="15" font-weight="bold">${title}</text>`,
    ...drawn.flatMap(({ elements }) => elements),
    "</svg>\n",
  ].join("\n");
}

function drawPanel({ title, groups }: Panel, left: number, scale: number): { elements: string[]; bottom: number } {
  let y = MARGIN + 38;
  const elements = [`<text x="${left}" y="${y}" font-size="14">${title}</text>`];
  for (const group of groups) {
    y += LINE + GROUP_GAP;
    elements.push(`<text x="${left}" y="${y}" font-weight="bold">${group.name}</text>`);
    for (const [at, { name, value }] of group.bars.entries()) {
      y += LINE;
      if (Number.isNaN(value)) continue;
      const length = Math.round(value * scale);
      elements.push(
        `<text x="${left + LABEL_WIDTH - 8}" y="${y}" text-anchor="end">${name}</text>`,
        `<rect x="${left + LABEL_WIDTH}" y="${y - 11}" width="${length}" height="13" fill="${at === 0 ? "#0b62c4" : "#aab2bd"}"/>`,
        `<text x="${left + LABEL_WIDTH + length + 6}" y="${y}">${value.toFixed(2)}</text>`,
      );
    }
  }
  return { elements, bottom: y };
}
