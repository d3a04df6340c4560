import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { bytesOf } from "../../../src/core/bytes.js";
import { npyHeader } from "../../../src/formats/npz/npy.js";
import { packagePath } from "../../../src/host/node/package.js";
import { convert } from "../../../src/operations/convert.js";
import { folderWith } from "../../helpers/problems.js";
import { hasScipy, runPython } from "../../helpers/programs.js";
import { converted, inChunks, mtx, read, refusal } from "../../helpers/reading.js";
import { zipOf } from "../../helpers/zip.js";

type Described = Record<string, { shape: number[]; dtype: string; entries: number[][] }>;

const scipy = (action: string, folder: string): Described =>
  runPython(packagePath("test/formats/npz/scipy_side.py"), action, folder);

describe.skipIf(!hasScipy())("against SciPy", () => {
  test("every layout and type that it saves is read, and it loads them again after a .damn file", async () => {
    const [theirs, ours] = [folderWith(), folderWith()];
    const samples = scipy("write", theirs);
    expect(readFileSync(join(theirs, "zip64.npz")).includes("PK\x06\x06")).toBe(true);
    for (const [name, { shape, entries }] of Object.entries(samples)) {
      const path = join(theirs, `${name}.npz`);
      const matrix = await read(readFileSync(path), { chunkBytes: 100 });
      const found = matrix.entries.map(([row, col, real, imaginary = 0]) => [row, col, Number(real), imaginary]);
      expect([matrix.shape, found], name).toEqual([shape, entries]);
      await convert(inChunks(await converted(path, {})), join(ours, `${name}.npz`));
    }
    const widened: Record<string, string> = { bool: "int8", uint8: "int16", uint16: "int32", uint32: "int64" };
    for (const sample of Object.values(samples)) {
      sample.dtype = sample.dtype === "uint64" ? "int64" : (widened[sample.dtype] ?? sample.dtype);
    }
    expect(scipy("read", ours)).toEqual(samples);
  });

  test("it gets both triangles, and ones for a pattern", async () => {
    // biome-ignore format: a row a case
    const cases = {
      pattern: [mtx("coordinate pattern symmetric", "2 2 1", "2 1"), [[1, 2, 1, 0], [2, 1, 1, 0]]],
      skew: [mtx("coordinate integer skew-symmetric", "2 2 1", "2 1 3"), [[1, 2, -3, 0], [2, 1, 3, 0]]],
      hermitian: [mtx("coordinate complex hermitian", "2 2 1", "2 1 3 4"), [[1, 2, 3, -4], [2, 1, 3, 4]]],
      "mostly-empty": [mtx("coordinate real general", "3000000 2 1", "2999999 2 0.5"), [[2999999, 2, 0.5, 0]]],
    } as const;
    const folder = folderWith();
    for (const [name, [text]] of Object.entries(cases)) await convert(inChunks(text), join(folder, `${name}.npz`));
    const loaded = scipy("read", folder);
    for (const [name, [, entries]] of Object.entries(cases)) expect(loaded[name].entries, name).toEqual(entries);
  });
});

describe("a faulty file", () => {
  const array = (descr: string, items: Int32Array | Float64Array, length = items.length) =>
    Buffer.concat([npyHeader(descr, [length]), bytesOf(items)]);
  const ints = (...items: number[]) => array("<i4", Int32Array.from(items));
  const text = (word: string) => Buffer.concat([npyHeader("|S3", []), Buffer.from(word)]);
  const SOUND = {
    "indices.npy": ints(2, 0),
    "indptr.npy": ints(0, 1, 2),
    "format.npy": text("csr"),
    "shape.npy": ints(2, 3),
    "data.npy": array("<f8", Float64Array.of(1.5, -2)),
  };

  test("is sound before it is changed", async () => {
    expect((await read(await zipOf(SOUND))).entries.flat()).toEqual([1, 3, 1.5, 2, 1, -2]);
  });

  test.each([
    [{ "indices.npy": ints(3, 0) }, /indices\.npy.*index 3 is outside/],
    [{ "indptr.npy": ints(0, 2, 1) }, /indptr\.npy.*pointer/],
    [{ "shape.npy": ints(2e9, 3) }, /indptr\.npy.*needs 2,000,000,001/],
    [{ "shape.npy": ints(2, 3, 4) }, /3-dimensional/],
    [{ "format.npy": text("lil") }, /"lil".*tocsr/],
    [{ "data.npy": array("|O", Float64Array.of(0, 0)) }, /data\.npy/],
    [{ "data.npy": array("<f8", Float64Array.of(1), 2) }, /data\.npy.*ends/],
    [{ "data.npy": array("<f8", Float64Array.of(1), 2 ** 40) }, /data has 1,099,511,627,776/],
  ])("is refused, with the member and its fault (%#)", async (change, message) => {
    expect((await refusal(await zipOf({ ...SOUND, ...change }))).message).toMatch(message);
  });

  test("of numpy.savez is told from SciPy's", async () => {
    expect((await refusal(await zipOf({ "arr_0.npy": ints(1) }))).message).toMatch(/scipy\.sparse\.save_npz/);
  });
});
