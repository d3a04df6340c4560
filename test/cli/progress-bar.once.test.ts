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
