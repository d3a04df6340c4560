import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { npyHeader } from "../../src/formats/npz/npy.js";
import { printVectors, readVectors } from "../../src/formats/vectors.js";
import { withWorkspace } from "../../src/host/node/workspace.js";
import { type Content, collect, damnErrorOf, inChunks, mtx } from "../helpers/reading.js";

const read = (content: Content) => withWorkspace({}, (workspace) => readVectors(inChunks(content, 5), workspace, "x"));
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
  expect(await read(content)).toMatchObject({ values: Float64Array.of(1, 0, -2), complex: false });
});

test.each([
  ["a table", "1 2 3\n4 5 6\n"],
  ["a dense matrix", mtx("array real general", "2 3", "1", "4", "2", "5", "3", "6")],
  ["an array in C order", npy("|i1", [2, 3], "010203040506")],
  [
    "an array in Fortran order",
    Buffer.from(npy("|i1", [2, 3], "010402050306").toString("latin1").replace("False", "True "), "latin1"),
  ],
])("%s gives a vector in each column", async (_, content) => {
  expect(await read(content)).toEqual({ shape: [2, 3], values: Float64Array.of(1, 2, 3, 4, 5, 6), complex: false });
});

test("a triangle is mirrored", async () => {
  const { values } = await read(mtx("array complex hermitian", "2 2", "1 0", "2 3", "4 0"));
  expect([...values]).toEqual([1, 0, 2, -3, 2, 3, 4, 0]);
});

test.each(["y.txt", "y.mtx", "y.npy", "y.mtx.gz"])("%s gives every value back", async (name) => {
  const values = Float64Array.of(0.1 + 0.2, -0, 5e-324, -Infinity, Number.NaN, Number.MAX_VALUE);
  for (const shape of [
    [6, 1],
    [3, 1],
    [2, 3],
  ] as [number, number][]) {
    const vectors = { shape, values, complex: shape[0] === 3 };
    const bytes = await withWorkspace({}, (workspace) => collect(printVectors(vectors, name, workspace)));
    expect(await read(bytes)).toMatchObject(vectors);
  }
});

test.each([
  ["1\n2 3\n", /^x:2: the line has 2 numbers/],
  ["1\n2,5\n", /^x:2: "2,5" is not a number/],
  [npy("<f8", [2, 2, 2], ""), /this is 2 × 2 × 2/],
  [mtx("coordinate real general", "2000000000 1 0"), /does not fit in memory/],
  [mtx("array integer general", "1 1", "9007199254740993"), /no float64 equals 9007199254740993/],
  [npy("<f8", [2 ** 40], "00"), /ends/],
])("fault %# is refused", async (content, message) => {
  const reading = withWorkspace({ maxMemory: "1G" }, (workspace) => readVectors(inChunks(content), workspace, "x"));
  expect((await damnErrorOf(reading)).message).toMatch(message);
});
