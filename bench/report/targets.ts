import type { Format } from "./figures.js";
import { tableRow } from "./markdown.js";

export interface Target {
  name: string;
  goal: string;
  measured: string;
  verdict: "met" | "**not met**" | "not measured";
}

const HEAD = [tableRow(["suite", "what", "target", "measured", "verdict"]), "| --- | --- | ---: | ---: | --- |"];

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

/** The table of targets with new rows for one suite. The rows of other suites in `old` stay, in the order of `suites`. */
export function targetTable(suite: string, targets: Target[], suites = [suite], old = ""): string {
  const rows = suites.flatMap((each) =>
    each === suite
      ? targets.map(({ name, goal, measured, verdict }) => tableRow([suite, name, goal, measured, verdict]))
      : old.split("\n").filter((line) => line.startsWith(`| ${each} |`)),
  );
  return [...HEAD, ...rows].join("\n");
}
