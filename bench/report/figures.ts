// NaN stands for a figure that was not measured. It spreads to whatever is computed from it, and is shown as a dash.

import { formatBytes, formatCount } from "../../src/core/text.js";
import { formatSeconds } from "../../src/operations/timing.js";

export type Format = (figure: number) => string;

function orDash(format: Format): Format {
  return (figure) => (Number.isNaN(figure) ? "–" : format(figure));
}

export const duration = orDash(formatSeconds);
export const bytes = orDash((figure) => (figure < 0 ? `−${formatBytes(-figure)}` : formatBytes(figure)));
export const count = orDash(formatCount);
export const times = orDash((figure) => `${figure.toFixed(figure < 10 ? 2 : 1)}×`);
export const rate = orDash((bytesPerSecond) => `${(bytesPerSecond / 1e9).toFixed(1)} GB/s`);

export function sum(figures: number[]): number {
  return figures.length === 0 ? NaN : figures.reduce((total, figure) => total + figure);
}

export function geometricMean(figures: number[]): number {
  return Math.exp(sum(figures.map(Math.log)) / figures.length);
}

export function least(figures: number[]): number {
  return figures.length === 0 ? NaN : Math.min(...figures);
}

export function most(figures: number[]): number {
  return -least(figures.map((figure) => -figure));
}
