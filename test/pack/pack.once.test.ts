import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type ByteSequence, bytesOf, type RandomAccess, sequenceOf } from "../../src/core/bytes.js";
import { SCALAR_TYPES, type ScalarType } from "../../src/core/kinds.js";
import { LIMITS } from "../../src/core/limits.js";
import type { WorkOptions } from "../../src/core/work-options.js";
import { type Batch, sliceBatch } from "../../src/entries/batch.js";
import { Workspace, withWorkspace } from "../../src/host/node/workspace.js";
import { EntryList } from "../../src/matrix/entry-list.js";
import { loadUnpacker } from "../../src/read/packed/unpack.js";
import { DEFAULT_LEVEL, MAX_LEVEL, MIN_LEVEL } from "../../src/write/packed/levels.js";
import { type PackOptions, packBytes, packEntries, packIndices } from "../../src/write/packed/pack.js";
import { noise, refuse, section, unpackAll } from "../helpers/packed.js";
import { band, batchOf, decimal, entriesOf, FILTERS } from "./arbitraries.js";

const unpacker = await loadUnpacker();
const joined = (views: ArrayBufferView[]): Buffer => Buffer.concat(views.map(bytesOf));
const contentOf = (bytes: ByteSequence): Buffer => joined(Array.from(bytes.chunks(), (chunk) => chunk.slice()));

type Forced = PackOptions["forced"];

interface Setup extends WorkOptions {
  scalarType?: ScalarType;
  level?: number;
  forced?: Forced;
  batchEntries?: number;
}

function pack(batch: Batch, { scalarType = "float64", level = 3, forced, batchEntries = 1e9, ...options }: Setup = {}) {
  return withWorkspace(options, async (workspace) => {
    const entries = new EntryList(SCALAR_TYPES[scalarType].field, workspace);
    for (let at = 0; at < batch.rows.length; at += batchEntries)
      entries.append(sliceBatch(batch, at, at + batchEntries));
    const { index, groups } = await packEntries({ symmetry: "general", entries }, scalarType, level, workspace, {
      forced,
    });
    const shape: [number, number] = [LIMITS.dimension, LIMITS.dimension];
    const matrix = { shape, symmetry: "general", scalarType, entries: entries.count } as const;
    return { matrix, index: contentOf(index), groups: contentOf(groups) };
  });
}

/** Checks that every bit comes back, and returns the size of the groups. */
async function roundTrip(batch: Batch, setup?: Setup): Promise<number> {
  const { matrix, index, groups } = await pack(batch, setup);
  const batches = unpackAll(matrix, index, groups);
  for (const key of ["rows", "cols", "values"] as const) {
    expect(joined(batches.map((each) => each[key])).equals(bytesOf(batch[key])), key).toBe(true);
  }
  return groups.length;
}

const forced = fc.record({ groupEntries: fc.integer({ min: 1, max: 40 }), ...FILTERS }, { requiredKeys: [] });

describe("entries", () => {
  it.each(Object.keys(SCALAR_TYPES) as ScalarType[])(
    "of type %s come back to the bit with any filters",
    (scalarType) => {
      const property = fc.asyncProperty(entriesOf(scalarType), forced, async (batch, forced) => {
        await roundTrip(batch, { scalarType, forced });
      });
      return fc.assert(property, { seed: 4, numRuns: scalarType.includes("64") ? 120 : 40 });
    },
  );

  it("come back from decimals of every length and scale", () => {
    const property = fc.asyncProperty(fc.array(decimal, { minLength: 200 }), async (values) => {
      await roundTrip(
        batchOf(band(values.length, [0]), (row) => values[row]),
        { forced: { decimals: true } },
      );
    });
    return fc.assert(property, { seed: 5, numRuns: 30 });
  });

  it.each([MIN_LEVEL, DEFAULT_LEVEL, MAX_LEVEL])("come back from level %i", async (level) => {
    await roundTrip(
      batchOf(band(500, [-9, 0, 1]), (row, col) => Math.sin(row % 50) + col),
      { level },
    );
  });

  it("are not consumed, and none make no group", async () => {
    expect(await pack(batchOf([]))).toMatchObject({ index: { length: 0 }, groups: { length: 0 } });
    expect((await pack(batchOf([[1, 2]], () => 3))).matrix.entries).toBe(1);
  });

  it("cost almost nothing for two billion empty rows", async () => {
    const corners = batchOf([
      [0, LIMITS.dimension - 1],
      [LIMITS.dimension - 1, 0],
    ]);
    expect(await roundTrip(corners, { scalarType: "pattern" })).toBeLessThan(64);
  });

  it("are read from the groups that hold the rows, and no other", async () => {
    const { matrix, index, groups } = await pack(
      batchOf(band(100, [0]), (row) => row),
      { forced: { groupEntries: 10 } },
    );
    let bytesRead = 0;
    const counting: RandomAccess = {
      byteLength: groups.length,
      readInto(target, offset) {
        bytesRead += target.length;
        section(groups).readInto(target, offset);
      },
    };
    const firstRows = (start: number, stop: number) =>
      Array.from(unpacker.batches(matrix, section(index), counting, start, stop, refuse), ({ rows }) => rows[0]);
    expect(firstRows(35, 35)).toEqual([]);
    expect(firstRows(30, 41)).toEqual([30, 40]);
    expect(bytesRead).toBe(index.readUInt32LE(3 * 16 + 12) + index.readUInt32LE(4 * 16 + 12));
  });
});

describe("the filters", () => {
  const random = new Uint32Array(noise(4 << 14).buffer);
  const cells = band(2000, [-40, -1, 0, 1, 40]);
  const size = (value: (row: number, col: number) => number) => roundTrip(batchOf(cells, value));
  const anything = (row: number, col: number): number => 1 + random[(row * 7 + col) % random.length] / 3e9;

  it("store a regular stencil in a few bytes", async () => {
    expect(await size((row, col) => (row === col ? 4 : -1))).toBeLessThan(250);
  });

  it("store the mirror image of a general matrix for nothing", async () => {
    const lower = await roundTrip(batchOf(band(2000, [-40, -1, 0]), anything));
    expect(await size((row, col) => anything(Math.max(row, col), Math.min(row, col)))).toBeLessThan(1.02 * lower);
  });

  it("store six digits in under three bytes", async () => {
    expect(await size((row, col) => Number(anything(row, col).toPrecision(6)))).toBeLessThan(3 * cells.length);
  });

  it("store rounding noise in about a byte", async () => {
    const noisy = (row: number, col: number) => Math.sqrt(2 + (row % 7)) * (1 + anything(row, col) * 1e-14);
    expect(await size(noisy)).toBeLessThan(1.3 * cells.length);
  });
});

describe("threads", () => {
  const large = batchOf(band(14_000, [-3, 0, 3]), (row, col) => ((row * col) % 1009) / 8);
  const forced = { groupEntries: 9000 };

  it("change no byte, nor do batches and the memory budget", async () => {
    const alone = await pack(large, { forced, threads: 1, maxMemory: 1, batchEntries: 777 });
    const together = await pack(large, { forced, threads: 3 });
    expect(together.index).toEqual(alone.index);
    expect(together.groups.equals(alone.groups)).toBe(true);
    expect(
      joined(unpackAll(alone.matrix, alone.index, alone.groups).map(({ values }) => values)).equals(
        bytesOf(large.values),
      ),
    ).toBe(true);
  });

  it("stop on an abort, with its reason", async () => {
    const controller = new AbortController();
    const reason = new Error("enough");
    const onProgress = () => controller.abort(reason);
    await expect(pack(large, { forced, signal: controller.signal, onProgress })).rejects.toBe(reason);
  });
});

describe("bytes", () => {
  it.each([0, 1, 11, 2 ** 19, 2 ** 20 + 1])("come back at a size of %i", async (size) => {
    const content = noise(size).map((byte) => byte & 3);
    const chunks = () => [content.subarray(0, 5), content.subarray(5, 5), content.subarray(5)];
    const packed = await packBytes({ byteLength: size, chunks }, 3, new Workspace());
    expect(joined([...unpacker.bytes(packed, size, refuse)]).equals(content)).toBe(true);
    expect(packed.byteLength).toBeLessThanOrEqual(size / 3 + 12);
  });

  it("stay as they are where zstd does not help", async () => {
    const packed = await packBytes(sequenceOf(noise(1000)), DEFAULT_LEVEL, new Workspace());
    expect([...contentOf(packed)]).toEqual([0, ...noise(1000)]);
  });
});

describe("indices", () => {
  const scrambled = new Int32Array(noise(4000).buffer).map((number) => number >>> 2);
  it.each([
    ["none", new Int32Array(0), 0],
    ["scrambled ones", scrambled, 4100],
    ["several runs of small steps", new Int32Array(2 ** 19 + 5).map((_, at) => at ^ 1), 200],
  ])("come back: %s", async (_, indices, mostBytes) => {
    const packed = await packIndices(indices, 3, new Workspace());
    expect(joined([unpacker.indices(packed, indices.length, refuse)]).equals(bytesOf(indices))).toBe(true);
    expect(packed.byteLength).toBeLessThanOrEqual(mostBytes);
  });
});
