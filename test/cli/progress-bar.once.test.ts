import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { ProgressBar } from "../../cli/progress-bar.js";

const ERASE = "\r\x1b[K";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** What the bar draws for two reports, the first at 0 and the second at `done`. */
function drawn(milliseconds: number, done: number, total?: number, columns = 80): string[] {
  const written: string[] = [];
  const bar = new ProgressBar({ columns, write: (text) => written.push(text) });
  bar.update({ phase: "reading", done: 0, total });
  vi.advanceTimersByTime(milliseconds);
  bar.update({ phase: "reading", done, total });
  bar.clear();
  return written;
}

test("shows the phase, the share and the time left, and is erased at the end", () => {
  expect(drawn(2000, 25, 100)).toEqual([
    `${ERASE}reading      ${"█".repeat(6)}${"░".repeat(18)}  25%  6 s left`,
    ERASE,
  ]);
});

test("shows the time so far where the end is unknown", () => {
  expect(drawn(180_000, 25)[0]).toMatch(/reading +3 min so far$/);
});

test("draws nothing for short work", () => {
  expect(drawn(100, 25, 100)).toEqual([]);
});

test("never wraps", () => {
  expect(drawn(2000, 25, 100, 20)[0]).toHaveLength(ERASE.length + 19);
});

/** The percentages and seconds left that a bar for a whole run shows, for phases that take so many seconds each. */
function drawnForRun(phases: [phase: string, seconds: number, measured?: boolean][]): number[][] {
  const shown: number[][] = [];
  const write = (text: string) => shown.push(/(\d+)%(?: +(\d+) s left)?/.exec(text)?.slice(1).map(Number) ?? []);
  const bar = new ProgressBar({ columns: 80, write }, "pack");
  for (const [phase, seconds, measured = true] of phases) {
    for (let done = 0; done < seconds; done++) {
      bar.update({ phase, done, total: measured ? seconds : undefined });
      vi.advanceTimersByTime(1000);
    }
  }
  return shown;
}

test("with a plan, moves steadily through the whole run, and gives the time left of all of it", () => {
  const shown = drawnForRun([
    ["reading", 10],
    ["sorting", 3],
    ["ordering", 9, false],
    ["sorting", 3],
    ["packing", 20],
    ["writing", 2],
  ]);
  expect(shown).toHaveLength(46);
  for (const [at, [percent, left]] of shown.entries()) {
    expect(Math.abs(percent - (100 * (at + 1)) / 47)).toBeLessThan(4);
    // Towards the end of a stage that reports no total, the bar allows for a fifth more.
    expect(Math.abs(left - (46 - at))).toBeLessThanOrEqual(1 + (46 - at) / 4);
  }
});

test("with a plan, neither goes back nor stands still when the phases take other times than usual", () => {
  const percents = drawnForRun([
    ["reading", 4],
    ["ordering", 6, false],
    ["packing", 20],
    ["writing", 1],
  ]).map(([percent]) => percent);
  for (let at = 1; at < percents.length; at++) expect(percents[at]).toBeGreaterThanOrEqual(percents[at - 1]);
  for (let at = 3; at < percents.length; at++) expect(percents[at]).toBeGreaterThan(percents[at - 3]);
  expect(percents.at(-1)).toBeGreaterThan(90);
});
