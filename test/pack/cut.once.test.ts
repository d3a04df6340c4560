import fc from "fast-check";
import { expect, it } from "vitest";
import { Workspace } from "../../src/host/node/workspace.js";
import { EntryList } from "../../src/matrix/entry-list.js";
import { GROUP_LIMIT } from "../../src/read/packed/group-index.js";
import { cutGroups } from "../../src/write/packed/cut.js";

/** The rows of each group, for entries in these rows that come `batchEntries` at a time. */
function cut(rows: number[], most: number, batchEntries = rows.length): number[][] {
  const entries = new EntryList("pattern", new Workspace());
  for (let at = 0; at < rows.length; at += batchEntries) {
    const some = Int32Array.from(rows.slice(at, at + batchEntries));
    entries.append({ rows: some, cols: some, values: new Uint32Array(0) });
  }
  return Array.from(cutGroups(entries, most), (group) => [...group.rows]);
}

it("ends groups where rows end, unless a row is longer than a group", () => {
  expect(cut([0, 1, 1, 1, 2, 2, 2, 2, 2], 3)).toEqual([[0], [1, 1, 1], [2, 2, 2], [2, 2]]);
});

it("makes groups of about equal size", () => {
  const rows = Array.from({ length: 110 }, (_, row) => row);
  expect(cut(rows, 100).map((group) => group.length)).toEqual([58, 52]);
});

it("keeps the format's limits, whatever the batches", () => {
  const steps = fc.array(fc.constantFrom(0, 0, 0, 1, GROUP_LIMIT - 1, GROUP_LIMIT), { maxLength: 50, size: "max" });
  const size = fc.integer({ min: 1, max: 12 });
  const property = fc.property(steps, size, size, (steps, most, batchEntries) => {
    const rows = steps.map((_, at) => steps.slice(0, at + 1).reduce((sum, step) => sum + step, 0));
    const groups = cut(rows, most);
    expect(groups.flat()).toEqual(rows);
    expect(cut(rows, most, batchEntries)).toEqual(groups);
    for (const group of groups) {
      expect(group.length).toBeLessThanOrEqual(most);
      expect(group[group.length - 1] - group[0]).toBeLessThan(GROUP_LIMIT);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 300 });
});
