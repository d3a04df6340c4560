import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../../src/host/node/package.js";
import { convert } from "../../../src/operations/convert.js";
import { folderWith } from "../../helpers/problems.js";
import { converted, inChunks } from "../../helpers/reading.js";
import { opened } from "../../helpers/saved.js";
import { read, refusal } from "./reading.js";

// The results of fixtures/inputs/expected.tsv. Entries are those of the lower triangle where there is a symmetry.
// biome-ignore format: a row a file
const ACCEPTED: Record<string, Partial<Awaited<ReturnType<typeof read>>>> = {
  "array-not-coordinate": { dense: true, entries: [[1, 1, 1.5], [1, 2, 3.5], [2, 1, 2.5], [2, 2, 4.5]] },
  "blank-lines-case": { entries: [[1, 1, 7], [2, 1, -30]] },
  "decimal-comma": { entries: [[1, 1, 1.5], [2, 2, -22.5]], warnings: ["DECIMAL_COMMA"] },
  duplicates: { entries: [[1, 1, 3], [2, 2, 5]], warnings: ["DUPLICATES"] },
  empty: { shape: [0, 0], entries: [] },
  "explicit-zero": { entries: [[1, 1, 1], [1, 2, 0], [2, 2, 3]] },
  "fortran-exponent": { entries: [[1, 1, 150], [2, 2, 0.25]] },
  "index-in-exponent-form": { entries: [[7, 2, 200000n], [100000, 1, 3n]] },
  "int64-beyond-2p53": { entries: [[1, 1, 2n ** 53n + 1n], [2, 2, -(2n ** 63n)]] },
  "integer-header-real-values": { entries: [[1, 1, 2], [2, 2, 2.75]], warnings: ["REAL_UNDER_INTEGER"] },
  "integer-hermitian": { symmetry: "symmetric", entries: [[2, 1, 9n]], warnings: ["HERMITIAN_NOT_COMPLEX"] },
  "no-leading-zero": { entries: [[1, 1, 0.25], [2, 1, -0.0625], [2, 2, -0.05]] },
  "one-percent-banner": { symmetry: "symmetric", entries: [[2, 1], [3, 2]], warnings: ["NONSTANDARD_BANNER"] },
  "pattern-is-one": { shape: [2, 3], field: "pattern", entries: [[1, 1], [1, 3], [2, 2]] },
  "rcm-disconnected": { shape: [6, 6], entries: [[5, 1], [6, 2], [6, 4]] },
  "rcm-unsymmetric": { symmetry: "general", entries: [[1, 4], [2, 4], [2, 5], [3, 5]] },
  "space-before-banner": { shape: [2, 2], comments: " note\n", entries: [[2, 1, 4.5]] },
  "symmetric-not-mirrored": { symmetry: "symmetric", entries: [[1, 1, 2], [2, 1, -1], [3, 2, 5], [3, 3, 7]] },
  "upper-triangle": { symmetry: "skew-symmetric", entries: [[2, 1, -4], [3, 2, 1.5]] },
};

const REFUSED: Record<string, [code: string, line: number, message: RegExp]> = {
  "both-triangles": ["AMBIGUOUS_INPUT", 5, /line 4 gives \(2, 1\) and line 5 gives \(1, 2\).*`symmetry: "general/],
  "int-overflow": ["INEXACT", 3, /out of range/],
  "junk-size-line": ["INVALID_INPUT", 2, /"3 \? 1" is not a size line/],
  "nnz-over-int32": ["TRUNCATED", 3, /5,000,000,000 entries.* after 1\./],
  "no-banner": ["AMBIGUOUS_INPUT", 1, /no Matrix Market banner.*`field/],
  "pattern-with-weights": ["AMBIGUOUS_INPUT", 3, /`field: "real.*`field: "pattern/],
  "skew-array-with-diagonal": ["INVALID_INPUT", 4, /2 × 2 skew-symmetric array holds 1 value, but the file has 3/],
  "swapped-columns": ["INVALID_INPUT", 4, /column 4 is outside the declared 4 × 2 matrix.*swapped/],
  "truncated-entries": ["TRUNCATED", 4, /3 entries.* after 2\./],
  "zero-based": ["AMBIGUOUS_INPUT", 3, /`zeroBased/],
};

const fixture = (name: string): Buffer => readFileSync(packagePath("fixtures/inputs", `${name}.mtx`));

test("every Matrix Market fixture has a result here", () => {
  const names = [...Object.keys(ACCEPTED), ...Object.keys(REFUSED), "harwell-boeing-content"];
  const files = readdirSync(packagePath("fixtures/inputs")).filter((file) => file.endsWith(".mtx"));
  expect(files.sort()).toEqual(names.map((name) => `${name}.mtx`).sort());
});

describe.each([1, 7, 4096])("in chunks of %i bytes", (chunkBytes) => {
  test.each(Object.entries(ACCEPTED))("%s is read", async (name, expected) => {
    expect(await read(fixture(name), { chunkBytes })).toMatchObject({ warnings: [], ...expected });
  });

  test.each(Object.entries(REFUSED))("%s is refused", async (name, [code, line, message]) => {
    const error = await refusal(fixture(name), { chunkBytes });
    expect(error).toMatchObject({ code, file: "a.mtx", line, message: expect.stringMatching(message) });
  });
});

describe("through a .damn file", () => {
  async function stored(name: string, options = {}) {
    const path = join(folderWith(), "a.damn");
    await convert(inChunks(fixture(name)), path, options);
    return opened(path);
  }

  test.each(Object.entries(ACCEPTED))("%s comes back, and needs no warning then", async (name, expected) => {
    const text = await converted(inChunks(await converted(inChunks(fixture(name)), {})), { to: "mtx" });
    expect(await read(text)).toMatchObject({ ...expected, warnings: [] });
  });

  test.each([
    ["empty", 0, []],
    ["pattern-is-one", 3, [2, 1]],
    ["symmetric-not-mirrored", 6, [1, 4, 12]],
    ["harwell-boeing-content", 4, [3, 2]],
    ["upper-triangle", 4, [4, -5.5, 1.5]],
  ])("%s has %i entries and the row sums %j", async (name, entries, sums) => {
    const matrix = await stored(name);
    expect(matrix.header.entries).toBe(entries);
    expect([...matrix.spmv(new Float64Array(matrix.header.shape[1]).fill(1))]).toEqual(sums);
  });

  test.each([
    ["rcm-disconnected", "symmetric"],
    ["rcm-unsymmetric", "general"],
  ])("%s gets a bandwidth of 1 and stays %s", async (name, symmetry) => {
    expect((await stored(name, { reorder: "rcm" })).header).toMatchObject({ bandwidth: 1, symmetry });
  });
});
