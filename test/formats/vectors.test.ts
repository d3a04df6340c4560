import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { npyHeader } from "../../src/formats/npz/npy.js";
import { printVector, readVector } from "../../src/formats/vectors.js";
import { withWorkspace } from "../../src/host/node/workspace.js";
import { type Content, collect, damnErrorOf, inChunks, mtx } from "../helpers/reading.js";

const read = (content: Content) => withWorkspace({}, (workspace) => readVector(inChunks(content, 5), workspace, "x"));
const npy = (descr: string, shape: number[], hex: string) =>
  Buffer.concat([npyHeader(descr, shape), Buffer.from(hex, "hex")]);

test.each([
  ["a number a line", "\ufeff# x\r\n1\r\n\r\n0 % none\r\n-2.0D0"],
  ["gzipped text", gzipSync("1\n0\n-2\n")],
  ["a dense column", mtx("array real general", "3 1", "1", "0", "-2")],
  ["a sparse row", mtx("coordinate integer general", "1 3 2", "1 3 -2", "1 1 1")],
  ["a Matrix Market vector", "%%MatrixMarket vector coordinate real general\n3 2\n1 1\n3 -2\n"],
  ["big-endian int16", npy(">i2", [3], "00010000fffe")],
  ["a float32 column", npy("<f4", [3, 1], "0000803f00000000000000c0")],
])("%s is read", async (_, content) => {
  expect(await read(content)).toEqual({ values: Float64Array.of(1, 0, -2), complex: false });
});

test.each(["y.txt", "y.mtx", "y.npy", "y.mtx.gz"])("%s gives every value back", async (name) => {
  const values = Float64Array.of(0.1 + 0.2, -0, 5e-324, -Infinity, Number.NaN, Number.MAX_VALUE);
  for (const complex of [false, true]) {
    const bytes = await withWorkspace({}, (workspace) => collect(printVector({ values, complex }, name, workspace)));
    expect(await read(bytes)).toEqual({ values, complex });
  }
});

test.each([
  ["1\n2 3\n", /^x:2: the line has 2 numbers/],
  ["1\n2,5\n", /^x:2: "2,5" is not a number/],
  [mtx("coordinate real general", "2 2 0"), /2 × 2, not a vector/],
  [mtx("coordinate real general", "2000000000 1 0"), /does not fit in memory/],
  [mtx("array integer general", "1 1", "9007199254740993"), /no float64 equals 9007199254740993/],
  [npy("<f8", [2 ** 40], "00"), /ends/],
])("fault %# is refused", async (content, message) => {
  const reading = withWorkspace({ maxMemory: "1G" }, (workspace) => readVector(inChunks(content), workspace, "x"));
  expect((await damnErrorOf(reading)).message).toMatch(message);
});
