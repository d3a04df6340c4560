import type { Format } from "./figures.js";
import { table } from "./markdown.js";

export interface Target {
  name: string;
  goal: string;
  measured: string;
  verdict: "met" | "**not met**" | "not measured";
}

function target(name: string, goal: string, figure: number, format: Format, met: boolean): Target {
  const verdict = met ? "met" : "**not met**";
  return { name, goal, measured: format(figure), verdict: Number.isNaN(figure) ? "not measured" : verdict };
}

export function atLeast(limit: number, format: Format, name: string, figure: number): Target {
  return target(name, `≥ ${format(limit)}`, figure, format, figure >= limit);
}

export function atMost(limit: number, format: Format, name: string, figure: number): Target {
  return target(name, `≤ ${format(limit)}`, figure, format, figure <= limit);
}

export function targetTable(targets: Target[]): string {
  return table(targets, [
    ["what", ({ name }) => name],
    ["target", ({ goal }) => goal],
    ["measured", ({ measured }) => measured],
    ["verdict", ({ verdict }) => verdict],
  ]);
}
