import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { type Contestant, race } from "../../bench/contestant.js";
import { SUITE_NAMES } from "../../bench/options.js";
import { geometricMean, times } from "../../bench/report/figures.js";
import { literal } from "../../bench/report/markdown.js";
import { updatePage } from "../../bench/report/page.js";
import { atLeast, atMost } from "../../bench/report/targets.js";

function scripted(epochs: number[], answer: number[]): () => Contestant {
  return () => ({ epoch: () => epochs.shift() ?? NaN, answer: () => Float64Array.from(answer) });
}

test("a race gives the least time of each entrant, and NaN for a missing one", async () => {
  const entrants = { a: scripted([3, 1, 2], [1, 2]), b: undefined, c: scripted([4, 6, 5], [1, 2 + 1e-14]) };
  const { a, b, c } = await race(entrants, { epochs: 3, seconds: 0 }, Float64Array.of(1, 2));
  expect([a.seconds, b.seconds, c.seconds]).toEqual([1, NaN, 4]);
});

test.each([[[1, 2.001]], [[1, NaN]], [[1]]])("a race refuses the answer %j", async (answer) => {
  const entrants = { wrong: scripted([1], answer) };
  await expect(race(entrants, { epochs: 1, seconds: 0 }, Float64Array.of(1, 2))).rejects.toThrow(/^wrong gives/);
});

test("a target is met, missed or not measured", () => {
  const targets = [1.5, 1.49, geometricMean([2, NaN])].map((figure) => atLeast(1.5, times, "", figure));
  expect(targets.map(({ verdict }) => verdict)).toEqual(["met", "**not met**", "not measured"]);
  expect(atMost(3, times, "", 3.01).verdict).toBe("**not met**");
});

test("a suite rewrites its own part of the manual and no other", () => {
  const docs = mkdtempSync(join(tmpdir(), "damn-test-"));
  onTestFinished(() => rmSync(docs, { recursive: true }));
  const path = join(docs, "performance.md");
  copyFileSync("docs/performance.md", path);
  const update = (suite: string, text: string): string => {
    updatePage(docs, suite, [...SUITE_NAMES], { targets: [atLeast(1, times, text, 2)], blocks: [text] });
    return readFileSync(path, "utf8");
  };
  const before = SUITE_NAMES.map((suite) => update(suite, `old ${suite}`)).at(-1);
  expect(before).toContain("| pack | old pack | ≥ 1.00× | 2.00× | met |");
  expect(update("pack", "new pack")).toBe(before?.replaceAll("old pack", "new pack"));
});

test("a file's name stays text in a table", () => {
  expect(literal("lp_e226|<b>\n")).toBe(String.raw`lp_e226\|\<b\>\\u000a`);
});
