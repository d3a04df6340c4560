import { encode } from "fast-png";
import { type Box, channelsOf, type Label, LIGHT, layOut, type Raster } from "./figure.js";
import { type Point, type Stroke, strokesOf } from "./lettering.js";
import type { Plot } from "./plot.js";

/** Pixels to a CSS pixel, so that the picture is sharp on dense screens. */
const SCALE = 2;
/** The width of the pen as a share of the size of the type. */
const WEIGHTS = { strong: 0.105, soft: 0.085 };
/** The blends from paper to ink that smooth the edges of letters. */
const TINTS = 16;

const PAPER = 0;
const FRAME = 1;
const PANEL = 2;
const FIRST_TINT = { strong: PANEL + 1 + LIGHT.shades.length, soft: PANEL + 1 + LIGHT.shades.length + TINTS };
const PALETTE = [
  ...[LIGHT.paper, LIGHT.frame, LIGHT.panel, ...LIGHT.shades].map(channelsOf),
  ...tintsOf(LIGHT.strong),
  ...tintsOf(LIGHT.soft),
];

interface Canvas {
  width: number;
  height: number;
  /** Indices into the palette. */
  data: Uint8Array;
}

/** An opaque picture, so that it reads the same on any background. */
export function drawPng(plot: Plot): Uint8Array {
  const figure = layOut(plot);
  const [width, height] = [figure.width * SCALE, figure.height * SCALE];
  const canvas = { width, height, data: new Uint8Array(width * height).fill(PAPER) };
  for (const raster of figure.rasters) paintRaster(canvas, raster);
  for (const label of figure.labels) paintLabel(canvas, label);
  return encode({ ...canvas, channels: 1, palette: PALETTE }, { zlib: { level: 6 } });
}

function tintsOf(ink: string): number[][] {
  const paper = channelsOf(LIGHT.paper);
  return Array.from({ length: TINTS }, (_, tint) => {
    return channelsOf(ink).map((full, at) => Math.round(paper[at] + ((full - paper[at]) * (tint + 1)) / TINTS));
  });
}

function paintRaster(canvas: Canvas, { box, columns, cells }: Raster): void {
  const rows = cells.length / columns;
  paintBox(canvas, { x: box.x - 1, y: box.y - 1, width: box.width + 2, height: box.height + 2 }, () => FRAME);
  paintBox(canvas, box, (across, down) => {
    return PANEL + cells[Math.floor(down * rows) * columns + Math.floor(across * columns)];
  });
}

/** `colourAt` is given the middle of each pixel, as shares of the box. */
function paintBox(canvas: Canvas, box: Box, colourAt: (across: number, down: number) => number): void {
  const [left, top, width, height] = [box.x, box.y, box.width, box.height].map((length) => length * SCALE);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      canvas.data[(top + y) * canvas.width + left + x] = colourAt((x + 0.5) / width, (y + 0.5) / height);
    }
  }
}

function paintLabel(canvas: Canvas, { text, x, y, size, ink }: Label): void {
  const radius = (WEIGHTS[ink] * size * SCALE) / 2;
  for (const stroke of strokesOf(text, [x * SCALE, y * SCALE - radius], size * SCALE)) {
    paintStroke(canvas, stroke, radius, FIRST_TINT[ink]);
  }
}

function paintStroke({ width, data }: Canvas, stroke: Stroke, radius: number, firstTint: number): void {
  const [[x0, y0], [x1, y1]] = stroke;
  const reach = radius + 1;
  for (let y = Math.floor(Math.min(y0, y1) - reach); y < Math.max(y0, y1) + reach; y++) {
    for (let x = Math.floor(Math.min(x0, x1) - reach); x < Math.max(x0, x1) + reach; x++) {
      const tint = Math.round(TINTS * Math.min(1, radius + 0.5 - distance([x + 0.5, y + 0.5], stroke)));
      if (tint > 0) data[y * width + x] = Math.max(data[y * width + x], firstTint + tint - 1);
    }
  }
}

function distance([x, y]: Point, [[x0, y0], [x1, y1]]: Stroke): number {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = Math.max(0, Math.min(1, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy)));
  return Math.hypot(x - x0 - along * dx, y - y0 - along * dy);
}
