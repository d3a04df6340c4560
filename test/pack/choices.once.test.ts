// What the writer decides from samples.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import type { Batch } from "../../src/entries/batch.js";
import { backend } from "../../src/host/node/addon.js";
import { packagePath } from "../../src/host/node/package.js";
import { withWorkspace } from "../../src/host/node/workspace.js";
import { loadZstd } from "../../src/host/node/zstd.js";
import { convert, open } from "../../src/index.js";
import { EntryList } from "../../src/matrix/entry-list.js";
import { filterChooser } from "../../src/write/packed/choose-filters.js";
import { GROUP_ENTRIES } from "../../src/write/packed/cut.js";
import { Drafter } from "../../src/write/packed/drafter.js";
import { chooseGroupSize } from "../../src/write/packed/group-size.js";
import { DEFAULT_LEVEL } from "../../src/write/packed/levels.js";
import { storeDrafts } from "../../src/write/packed/pieces.js";
import { noise } from "../helpers/packed.js";
import { folderWith } from "../helpers/problems.js";
import { band } from "./arbitraries.js";

const pause = async () => {};
const subject = { symmetry: "general", scalarType: "float64", forced: {} } as const;
const random = new Uint32Array(noise(1 << 23).buffer);
const anything = (at: number): number => 1 + random[at] / 3e9;

/** Four entries a row, in columns that mirror none. */
function entriesWith(count: number, value: (at: number) => number): Batch {
  const rows = new Int32Array(count).map((_, at) => at >> 2);
  const values = new Float64Array(count).map((_, at) => value(at));
  return { rows, cols: rows.map((row, at) => row + (at & 3)), values: new Uint32Array(values.buffer) };
}

describe.skipIf(backend.name !== "native")("on large matrices", () => {
  it("filters are carried from group to group until the entries change their kind", async () => {
    const filtersOf = filterChooser(subject, new Drafter(2, pause));
    const first = await filtersOf(entriesWith(2 ** 19, anything));
    expect(first.search).toBe(false);
    expect(await filtersOf(entriesWith(2 ** 19, (at) => anything(at + 2 ** 19)))).toBe(first);
    const smooth = entriesWith(2 ** 19, (at) => anything(at & 3) + at * 1e-13);
    expect(await filtersOf(smooth)).toMatchObject({ search: true });
  });

  it.each([
    ["small where that costs nothing", anything, 2 ** 15],
    ["large where values recur far apart", (at: number) => anything(at % 300_000), GROUP_ENTRIES],
  ])("groups are %s", (_, value, expected) =>
    withWorkspace({}, async (workspace) => {
      const entries = new EntryList("real", workspace);
      entries.append(entriesWith(1.5 * GROUP_ENTRIES, value));
      expect(await chooseGroupSize(entries, subject, workspace)).toBe(expected);
    }),
  );
});

it("RCM is taken for a scrambled mesh, and not for one that is in order", async () => {
  const [scrambled, ordered, again] = ["a.damn", "b.mtx", "c.damn"].map((name) => join(folderWith(), name));
  const isReordered = async (file: string) => {
    const matrix = await open(file);
    matrix.close();
    return matrix.header.permutation !== null;
  };
  await convert(packagePath("fixtures/scrambled-mesh.mtx"), scrambled, { compress: true });
  expect(await isReordered(scrambled)).toBe(true);
  const lines = band(2000, [-40, -1, 0]).map(([row, col]) => `${row + 1} ${col + 1}\n`);
  writeFileSync(
    ordered,
    `%%MatrixMarket matrix coordinate pattern symmetric\n2000 2000 ${lines.length}\n${lines.join("")}`,
  );
  await convert(ordered, again, { compress: true });
  expect(await isReordered(again)).toBe(false);
});

describe("the level that was asked for", () => {
  const plane = noise(1 << 18);
  const regular = plane.subarray(0, 1 << 15).map((byte, at) => (byte < 8 ? byte : at % 40));

  async function levelsFor(draft: Uint8Array[], level: number): Promise<number[][]> {
    const { compress, decompress } = await loadZstd();
    const zstd = { compress: vi.fn(compress), decompress };
    await storeDrafts([draft], { zstd, level, threads: 1, pause });
    return draft.map((part) =>
      zstd.compress.mock.calls.filter(([{ length }]) => length === part.length).map((call) => call[1]),
    );
  }

  it("is spent neither on noise nor on what is small beside it", async () => {
    expect(await levelsFor([plane, regular], DEFAULT_LEVEL)).toEqual([[1], [1, 7]]);
  });

  it("is spent on all but noise where that pays, or above the default", async () => {
    expect(await levelsFor([regular], DEFAULT_LEVEL)).toEqual([[1, DEFAULT_LEVEL]]);
    expect(await levelsFor([plane, regular], 19)).toEqual([[1], [1, 19]]);
  });
});
