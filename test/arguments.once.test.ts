import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { convert, open, write } from "../src/index.js";
import { folderWith, mtx } from "./helpers/problems.js";
import { damnErrorOf } from "./helpers/reading.js";
import { opened } from "./helpers/saved.js";

const PATTERN = { shape: [2, 2], rowptr: [0, 1, 2], colids: [0, 0] };

async function files() {
  const folder = folderWith({ "a.mtx": mtx() });
  const [text, damn, npz, out] = ["a.mtx", "a.damn", "a.npz", "out.damn"].map((name) => join(folder, name));
  for (const path of [damn, npz]) await convert(text, path);
  return { folder, text, damn, npz, out };
}

test.each([
  ["compressed", ({ text, out }) => convert(text, out, { compressed: true })],
  ["compressed", ({ out }) => write(out, PATTERN, { compressed: true })],
  ["verfiy", ({ damn }) => open(damn, { verfiy: true })],
  ["row", async ({ damn }) => (await opened(damn)).toCSR({ row: [0, 1] })],
  ["data", ({ out }) => write(out, { ...PATTERN, data: [1, 2] })],
  ["symmetric", ({ out }) => write(out, { ...PATTERN, values: [1, 2], symmetric: true })],
  ["`field", ({ damn, out }) => convert(damn, out, { field: "pattern" })],
  ["`zeroBased", ({ npz, out }) => convert(npz, out, { zeroBased: true })],
])("%s is refused where it would have no effect", async (name, call) => {
  const error = await damnErrorOf(call(await files()));
  expect(error).toMatchObject({ code: "INVALID_ARGUMENT", message: expect.stringContaining(name) });
});

test("a matrix may carry keys of the caller's own", async () => {
  const { out } = await files();
  expect(await write(out, { ...PATTERN, values: [1, 2], nnz: 2 })).toMatchObject({ scalarType: "float64" });
});

test("an output stream that cannot open rejects the call", async () => {
  const { folder, text } = await files();
  expect((await damnErrorOf(convert(text, createWriteStream(join(folder, "missing/a.damn"))))).code).toBe("IO_ERROR");
});
