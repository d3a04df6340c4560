import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Random } from "../bench/workloads/random.js";
import { write } from "../src/index.js";
import { allEntries, entriesOfCsr, firstDifference, KINDS, modelOf } from "./helpers/models.js";
import { scattered } from "./helpers/patterns.js";
import { filesIn, folderWith } from "./helpers/problems.js";
import { damnErrorOf } from "./helpers/reading.js";
import { opened } from "./helpers/saved.js";

async function written(input, options = {}) {
  const path = join(folderWith(), "out.damn");
  const { warnings } = await write(path, input, options);
  return { codes: warnings.map(({ code }) => code), warnings, path, matrix: await opened(path) };
}

const PAIR = { shape: [2, 2], rows: [1, 0], cols: [0, 1], values: [1, 2] };
const CSR = { shape: [2, 2], rowptr: [0, 1, 2], colids: [1, 0], values: [2, 1] };

test.each(KINDS)("shuffled %s %s triplets come back, also as batches", async (field, symmetry) => {
  const model = modelOf(scattered([300, 200], 900), [field, symmetry]);
  const all = allEntries(model);
  const shuffled = Array.from(new Random(1).permutation(all.length), (k) => all[k]);
  const tripletsOf = (entries) => ({
    rows: entries.map(([row]) => row),
    cols: Int32Array.from(entries, ([, col]) => col),
    values: field === "pattern" ? undefined : entries.flatMap(([, , value]) => value),
  });
  const facts = { shape: model.shape, symmetry, complex: field === "complex" };
  const whole = await written({ ...facts, ...tripletsOf(shuffled) });
  expect(whole.codes).toEqual([]);
  expect(firstDifference(entriesOfCsr(whole.matrix.toCSR(), field), all)).toBeUndefined();
  const batches = [[], shuffled.slice(0, 1), [], shuffled.slice(1)].map(tripletsOf);
  expect(readFileSync((await written({ ...facts, batches })).path)).toEqual(readFileSync(whole.path));
});

test("an async generator may use its arrays again, and exceed the memory budget", async () => {
  const [side, count] = [1000, 300];
  async function* batches() {
    const batch = { rows: new Int32Array(side), cols: new Int32Array(side), values: new Uint32Array(side) };
    for (let col = count - 1; col >= 0; col--) {
      for (let row = 0; row < side; row++) [batch.rows[row], batch.values[row]] = [row, 2 ** 31 + row * count + col];
      batch.cols.fill(col);
      yield batch;
    }
  }
  const { matrix } = await written(
    { shape: [side, count], batches: batches() },
    { maxMemory: "128M", reorder: "none" },
  );
  const { values, colids } = matrix.toCSR();
  expect(values.length).toBe(side * count);
  expect(values.findIndex((value, k) => value !== BigInt(2 ** 31 + k) || colids[k] !== k % count)).toBe(-1);
});

test("batches take the widest of their types, and their duplicates are summed", async () => {
  const batches = [Int8Array.of(1), Int16Array.of(2), Int8Array.of(4)].map((values) => ({
    rows: [0],
    cols: [0],
    values,
  }));
  const { matrix, codes } = await written({ shape: [1, 1], batches });
  expect(matrix.toCSR().values).toEqual(Int16Array.of(7));
  expect(codes).toEqual(["DUPLICATES"]);
});

test("a failing or stalled iterable leaves no file", async () => {
  const folder = folderWith();
  const controller = new AbortController();
  async function* batches(then: () => Promise<void>) {
    yield PAIR;
    await then();
  }
  const attempt = (then) =>
    write(join(folder, "out.damn"), { shape: [2, 2], batches: batches(then) }, { signal: controller.signal });
  await expect(attempt(() => Promise.reject(new Error("no more")))).rejects.toThrow("no more");
  await expect(attempt(() => new Promise(() => controller.abort(new Error("stop"))))).rejects.toThrow("stop");
  expect(filesIn(folder)).toEqual([]);
});

test("attachments and metadata come back", async () => {
  const attachments = { "notes.txt": "größer", "raw/data.bin": Uint8Array.of(0, 255), "b.mtx": CSR };
  const { matrix, codes } = await written({ ...PAIR, metadata: { name: "pair", id: 7 }, attachments });
  expect(codes).toEqual([]);
  expect(matrix.header.metadata).toEqual({ name: "pair", id: 7 });
  expect(Buffer.from(matrix.readAttachment("notes.txt")).toString()).toBe("größer");
  expect([...matrix.readAttachment("raw/data.bin")]).toEqual([0, 255]);
  expect((await matrix.openAttachment("b.mtx")).toCSR()).toEqual(matrix.toCSR());
});

test.each([PAIR, CSR])("two values an entry are complex, with a warning unless that was said: %#", async (input) => {
  for (const [complex, codes] of [
    [undefined, ["COMPLEX_INFERRED"]],
    [true, []],
  ]) {
    const result = await written({ ...input, values: [1, 2, 3, 4], complex });
    expect([result.matrix.header.scalarType, result.codes]).toEqual(["complex[float64]", codes]);
  }
});

test.each([{ nnz: 2 }, { rows: 2 }, { metadata: { tags: [] } }, { attachments: [] }, { complex: "no" }])(
  "CSR may still carry %o, which a warning names",
  async (extra) => {
    const { warnings, matrix } = await written({ ...CSR, ...extra });
    expect(warnings).toMatchObject([{ code: "KEY_IGNORED", message: expect.stringContaining(Object.keys(extra)[0]) }]);
    expect([...matrix.toCSR().values]).toEqual(CSR.values);
  },
);

const selfAttached = { ...PAIR, attachments: {} };
selfAttached.attachments = { again: selfAttached };

test.each([
  [
    { shape: [1, 1], indptr: [0, 1], indices: [0], data: [1] },
    "Rename indptr to rowptr, indices to colids, data to values",
  ],
  [{ shape: [1, 1], indptr: [0, 1], colids: [0], values: [1] }, '"indptr" is not one of its keys'],
  [{ shape: [1, 1], rows: [0], cols: [0], data: [1] }, '"data" is not one of its keys'],
  [{ ...PAIR, symmetric: true }, '"symmetric" is not one of its keys'],
  [{ ...PAIR, rows: [0, 2] }, "rows[1] is 2, which is not one of the 2 rows"],
  [{ ...PAIR, cols: [0, 2 ** 32] }, "cols[1] is 4294967296"],
  [{ ...PAIR, cols: [0] }, "rows has 2 elements and cols has 1"],
  [{ ...PAIR, rows: 2 }, "rows must be an array"],
  [{ ...PAIR, values: [1, 2, 0, 0], complex: false }, "values has 4 elements for 2 entries"],
  [{ ...PAIR, complex: true }, "a real and an imaginary part"],
  [{ ...PAIR, values: new Int32Array(4), complex: true }, "must be floats"],
  [{ ...PAIR, symmetry: "symmetric" }, "it is not symmetric"],
  [{ ...PAIR, metadata: { when: Number.NaN } }, '"when" of metadata'],
  [{ ...PAIR, attachments: { "../up": "" } }, "plain relative path"],
  [{ ...PAIR, attachments: { x: Float64Array.of(1) } }, "a Uint8Array, a string or a matrix"],
  [{ ...PAIR, attachments: { b: { ...PAIR, rows: [5, 0] } } }, 'the attachment "b": rows[0] is 5'],
  [selfAttached, "at most 4 deep"],
  [{ shape: [2, 2], batches: () => [] }, "Call the function"],
  [{ shape: [2, 2], batches: [PAIR, { rows: [0], cols: [0] }] }, "batch 1 of the matrix: its values are pattern"],
  [{ shape: [2, 2], batches: [{ rows: [0], cols: [0], data: [1] }] }, "Rename data to values"],
  [{ ...PAIR, batches: [] }, "are not among its keys"],
])("bad input is refused, and nothing is written: %#", async (input, message) => {
  const folder = folderWith();
  const error = await damnErrorOf(write(join(folder, "out.damn"), input));
  expect(error).toMatchObject({ code: "INVALID_ARGUMENT", message: expect.stringContaining(message) });
  expect(filesIn(folder)).toEqual([]);
});
