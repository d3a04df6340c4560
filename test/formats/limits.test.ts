import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../src/core/limits.js";
import { converted, damnErrorOf, inChunks, mtx, read, refusal } from "../helpers/reading.js";
import { withoutScratchSpace } from "../helpers/scratch.js";

const REAL = "coordinate real general";
const PIECE_BYTES = 1 << 16;

/** The error for `start` and an endless repetition of `filler`, and how many bytes were taken until then. */
async function refusalOfEndless(start: string, filler: string) {
  let taken = 0;
  async function* endless() {
    yield Buffer.from(start);
    for (const piece = Buffer.alloc(PIECE_BYTES, filler); ; taken += PIECE_BYTES) yield piece;
  }
  const { code, message } = await damnErrorOf(converted(endless(), {}));
  return { code, message, taken };
}

test.each([
  [`${LIMITS.dimension + 1} 1 0`],
  [`1 ${LIMITS.dimension + 1} 0`],
  [`9 9 ${LIMITS.entries + 1}`],
  ["9 9 1e400"],
])("the size %s is refused at its line", async (size) => {
  expect(await refusal(mtx(REAL, size))).toMatchObject({ code: "LIMIT_EXCEEDED", line: 2 });
});

test("a line may be as long as the limit, and no longer", async () => {
  const padded = (length: number) => mtx(REAL, "1 1 1", "1 1 2".padEnd(length));
  expect((await read(padded(LIMITS.lineBytes))).entries).toEqual([[1, 1, 2]]);
  for (const chunkBytes of [1000, undefined]) {
    expect(await refusal(padded(LIMITS.lineBytes + 1), { chunkBytes })).toMatchObject({
      code: "LIMIT_EXCEEDED",
      line: 3,
    });
  }
});

test.each([
  ["line", mtx(REAL), "1", LIMITS.lineBytes, /line is longer/],
  ["run of comments", mtx(REAL), "% sixteen bytes\n", LIMITS.commentBytes, /comments exceed/],
  [
    "run of comments among the entries",
    mtx(REAL, "1 1 1"),
    "% sixteen bytes\n",
    LIMITS.commentBytes,
    /comments exceed/,
  ],
  ["surplus of entries", mtx(REAL, "1 1 1"), "1 1 2.5\n", 2 ** 24, /but the file has more/],
])("an endless %s is refused without reading far past the limit", async (_, start, filler, limit, message) => {
  const outcome = await refusalOfEndless(start, filler);
  expect(outcome.message).toMatch(message);
  expect(outcome.taken).toBeLessThan(1.2 * limit);
});

test("four layers of compression are taken off, and no more", async () => {
  const wrap = (layers: number): Buffer =>
    layers === 0 ? Buffer.from(mtx(REAL, "1 2 0")) : gzipSync(wrap(layers - 1));
  expect((await read(wrap(4))).shape).toEqual([1, 2]);
  expect((await refusal(wrap(5))).code).toBe("LIMIT_EXCEEDED");
});

describe.each(["general", "symmetric"])("three lines that claim the most rows of a %s matrix", (symmetry) => {
  const most = LIMITS.dimension;
  const text = mtx(`coordinate real ${symmetry}`, `${most} ${most} 1`, `${most} 1 2.5`);
  // Whatever grew with the rows would have to spill, and has nowhere to go.
  const tight = () => ({ maxMemory: "256M", ...withoutScratchSpace() });

  test.each([{}, { compress: true }, { to: "npz" }] as const)(
    "convert cheaply with %j, and come back",
    async (options) => {
      const bytes = await converted(inChunks(text), { ...tight(), ...options });
      expect(bytes.length).toBeLessThan(2000);
      const back = await read(await converted(inChunks(bytes), { ...tight(), to: "mtx" }));
      expect(back).toMatchObject({ shape: [most, most], entries: expect.arrayContaining([[most, 1, 2.5]]) });
    },
  );

  test.each([{ reorder: "rcm" }, { layout: "da-csr" }] as const)("are refused with %j", async (options) => {
    expect((await damnErrorOf(converted(inChunks(text), options))).message).toMatch(/Use `\w+: "auto"`/);
  });

  test("are called truncated if they claim an array", async () => {
    expect((await refusal(mtx(`array real ${symmetry}`, "16000000 16000000", "1"), tight())).code).toBe("TRUNCATED");
  });
});
