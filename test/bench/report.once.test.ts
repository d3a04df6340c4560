import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { type Contestant, race } from "../../bench/contestant.js";
import { dataTable } from "../../bench/report/data.js";
import { geometricMean, times } from "../../bench/report/figures.js";
import { literal } from "../../bench/report/markdown.js";
import { updatePage } from "../../bench/report/page.js";
import { atLeast, atMost } from "../../bench/report/targets.js";
import { folderWith } from "../helpers/problems.js";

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

test("a suite rewrites the sections that the manual has markers for, and no others", () => {
  const marked = (name: string, text: string) => `<!-- ${name} -->\n\n${text}\n\n<!-- /${name} -->\n`;
  const page = (...texts: string[]) =>
    ["pack", "pack: Sizes", "spmv"].map((name, at) => marked(name, texts[at])).join("");
  const docs = folderWith({ "performance.md": page("old", "old", "old"), "data/sizes.tsv": "old" });
  const data = {
    sizes: dataTable(
      [
        ["=a", 1 / 3],
        ["b", NaN],
      ],
      [
        ["name", ([name]) => name],
        ["s", ([, time]) => time],
      ],
    ),
  };
  updatePage(docs, "pack", { targets: [], blocks: ["first", "### Times", "unwanted", "### Sizes", "a", "b"], data });
  expect(readFileSync(join(docs, "performance.md"), "utf8")).toBe(page("first", "a\n\nb", "old"));
  expect(readFileSync(join(docs, "data/sizes.tsv"), "utf8")).toBe("name\ts\n'=a\t0.3333\nb\t\n");
});

test("a file's name stays text in a table", () => {
  expect(literal("lp_e226|<b>\n")).toBe(String.raw`lp_e226\|\<b\>\\u000a`);
});
