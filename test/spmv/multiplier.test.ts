import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { backend } from "../../src/host/node/addon.js";
import { open } from "../../src/index.js";
import { csrProduct } from "../../src/spmv/csr-product.js";
import { csrOf, KINDS, type Model, modelOf, productError, randomVector } from "../helpers/models.js";
import { banded, diagonals, grid, hub, inBlocks, joined, scattered, scrambled } from "../helpers/patterns.js";
import { partsOf, saved } from "../helpers/saved.js";

const lanesOf = ({ field }: Model) => (field === "complex" ? 2 : 1);

/** Every direction, on one thread and on several. */
async function expectProducts(model: Model, options = {}) {
  const { matrix } = await saved(model, options);
  const csr = matrix.header.rounded ? matrix.toCSR() : csrOf(model);
  for (const transpose of [false, true, "conjugate"] as const) {
    const x = randomVector(model.shape[transpose ? 0 : 1] * lanesOf(model));
    for (const threads of [1, 3]) {
      const y = matrix.spmv(x, { transpose, threads });
      expect(y).toHaveLength(model.shape[transpose ? 1 : 0] * lanesOf(model));
      expect(productError(csr, x, y, transpose)).toBeLessThan(1e-13);
    }
  }
  return matrix;
}

describe.each(KINDS)("%s %s", (...kind) => {
  test("any shape and order multiplies as the plain loop does", async () => {
    const side = fc.oneof(fc.nat(3), fc.nat(600));
    const options = fc.constantFrom({}, { reorder: "rcm" }, { layout: "da-csr" }, { compress: true, level: 1 });
    const property = fc.asyncProperty(side, side, fc.nat(900), options, async (rows, cols, count, chosen) => {
      await expectProducts(modelOf(scattered([rows, cols], count), kind), chosen);
    });
    await fc.assert(property, { seed: `${kind}`.length, numRuns: 8 });
  });

  // Past 2¹⁵ rows, the addon takes them in groups of one length.
  test.each([
    [9000, 4],
    [33_000, 1],
  ])("a matrix of %i rows, enough for threads, does too", async (rows, perRow) => {
    await expectProducts(modelOf(joined(banded(rows, perRow, 500), scattered([rows, rows], 3000)), kind), {
      reorder: "none",
    });
  });
});

describe.each(["general", "symmetric"] as const)("the layouts of a %s matrix", (symmetry) => {
  const real = ["real", symmetry] as ["real", typeof symmetry];

  test.each([2, 3, 4, 5, 6].flatMap((size) => ["float64", "float32"].map((scalar) => [size, scalar] as const)))(
    "blocks of %i in %s",
    async (size, scalar) => {
      const nodes = Math.ceil(16_000 / size ** 2);
      const pattern = joined(
        inBlocks(banded(nodes, 3, 200), size),
        scattered([nodes * size + 1, nodes * size + 1], 50),
      );
      const matrix = await expectProducts(modelOf(pattern, real), { scalar, reorder: "none" });
      expect(partsOf(matrix)[0]).toMatch(`da-bsr ${size}`);
    },
  );

  test.each(["float64", "float32"])("runs in %s", async (scalar) => {
    const matrix = await expectProducts(modelOf(grid(131, 97), real), { scalar });
    expect(partsOf(matrix)[0]).toBe("da-run 16");
  });

  test("far entries", async () => {
    const matrix = await expectProducts(modelOf(joined(banded(50_000, 1, 900), hub(50_000, 7, 90)), real), {
      reorder: "none",
    });
    expect(partsOf(matrix)).toEqual(["da-slice 16", "da-coo 32"]);
  });
});

test.each([
  ["real", ["float8", "float16", "float32"]],
  ["complex", ["float32"]],
  ["integer", ["int16", "int32", "int64"]],
] as const)("a %s matrix multiplies in each narrower type", async (field, scalars) => {
  for (const scalar of scalars) await expectProducts(modelOf(banded(300, 5, 20), [field, "general"]), { scalar });
});

test("tall and wide matrices, whose shifted origin lies outside x", async () => {
  await expectProducts(modelOf(scattered([70_000, 3], 3000), ["real", "general"]), { reorder: "none" });
  await expectProducts(modelOf(scattered([3, 70_000], 3000), ["real", "general"]), { reorder: "none" });
});

describe.each([
  ["given", banded(500, 3, 9)],
  ["RCM", scrambled(banded(500, 3, 9))],
])("in the %s order", (_, pattern) => {
  const model = modelOf(pattern, ["real", "general"]);
  const x = randomVector(500);

  test("y ← αAx + βy", async () => {
    const { matrix } = await saved(model);
    const [plain, before] = [matrix.spmv(x), randomVector(500, 2)];
    const y = before.slice();
    expect(matrix.spmv(x, { y, alpha: 2.5, beta: -3 })).toBe(y);
    for (const [row, value] of y.entries()) expect(value).toBeCloseTo(2.5 * plain[row] - 3 * before[row], 12);
  });

  test("complex α and β", async () => {
    const { matrix } = await saved(modelOf(pattern, ["complex", "hermitian"]));
    const [z, before] = [randomVector(1000), randomVector(1000, 2)];
    const plain = matrix.spmv(z);
    const y = matrix.spmv(z, { y: before.slice(), alpha: [0, 2], beta: [1, -1] });
    for (let at = 0; at < y.length; at += 2) {
      expect(y[at]).toBeCloseTo(-2 * plain[at + 1] + before[at] + before[at + 1], 12);
      expect(y[at + 1]).toBeCloseTo(2 * plain[at] - before[at] + before[at + 1], 12);
    }
  });

  test("with β = 0, y is not read", async () => {
    const { matrix } = await saved(model);
    expect(matrix.spmv(x, { y: new Float64Array(500).fill(Number.NaN) })).toEqual(matrix.spmv(x));
  });

  test("a Float32Array gives a Float32Array", async () => {
    const { matrix } = await saved(model);
    const narrow = Float32Array.from(x);
    const y = matrix.spmv(narrow);
    expect(y).toBeInstanceOf(Float32Array);
    expect(productError(csrOf(model), narrow, y)).toBeLessThan(1e-7);
  });

  test("the stored order gives the same product", async () => {
    const { matrix } = await saved(model);
    const y = matrix.spmv(matrix.toStoredOrder(x), { order: "stored" });
    expect(matrix.toOriginalOrder(y)).toEqual(matrix.spmv(x));
    expect(productError(matrix.toCSR({ order: "stored" }), matrix.toStoredOrder(x), y)).toBeLessThan(1e-13);
  });
});

test.each([
  ["da-csr", banded(400, 3, 9)],
  ["da-slice", banded(400, 6, 9)],
  ["da-bsr", inBlocks(banded(200, 2, 9), 3)],
  ["da-run", diagonals(600, [-150, -1, 0, 1, 150])],
])("in %s, a NaN in x reaches just the rows that have its column", async (layout, pattern) => {
  const model = modelOf(pattern, ["real", "symmetric"]);
  const { matrix } = await saved(model, layout === "da-csr" ? { layout } : {});
  const { rowptr, colids } = csrOf(model);
  const y = matrix.spmv(new Float64Array(model.shape[0]).fill(1).fill(Number.NaN, 200, 201));
  expect(partsOf(matrix)[0]).toMatch(layout);
  expect([...y.keys()].filter((row) => Number.isNaN(y[row]))).toEqual([...colids.subarray(rowptr[200], rowptr[201])]);
});

test("the same thread count gives the same bits", async () => {
  const { matrix } = await saved(modelOf(banded(20_000, 4, 3000), ["real", "symmetric"]));
  const x = randomVector(20_000);
  const bitsWith = (threads: number) => Buffer.from(matrix.spmv(x, { threads }).buffer);
  const first = [2, 5].map(bitsWith);
  for (let round = 0; round < 20; round++) expect(bitsWith([2, 5][round % 2]).equals(first[round % 2])).toBe(true);
});

test("the kernel for 32-bit CSR, which the benchmark compares with", () => {
  const { values, ...rest } = csrOf(modelOf(scattered([700, 300], 5000), ["real", "general"]));
  const csr = { ...rest, values: Float64Array.from(values) };
  const [x, y] = [randomVector(300), new Float64Array(700)];
  csrProduct(csr)(x, y);
  expect(productError(csr, x, y)).toBeLessThan(1e-13);
});

describe.each(KINDS)("several vectors and a %s %s matrix", (...kind) => {
  test.each([{ reorder: "rcm" }, { compress: true, level: 1 }])(
    "each column is as spmv gives it, with %j",
    async (choices) => {
      const model = modelOf(scrambled(banded(300, 3, 9)), kind);
      const { matrix } = await saved(model, choices);
      const width = lanesOf(model);
      for (const [count, Type, options] of [
        [11, Float64Array, { alpha: 2, beta: -1 }],
        [2, Float32Array, { transpose: "conjugate" }],
        [4, Float64Array, { transpose: true, order: "stored" }],
      ] as const) {
        const [x, before] = [1, 2].map((seed) => new Type(randomVector(300 * count * width, seed)));
        const y = matrix.spmm(x, count, { ...options, y: before.slice() });
        for (let k = 0; k < count; k++) {
          const column = (all: typeof x) => all.filter((_, at) => Math.floor(at / width) % count === k);
          const due = matrix.spmv(column(x), { ...options, y: column(before) });
          const errors = column(y).map((value, at) => Math.abs(value - due[at]));
          expect(Math.max(...errors)).toBeLessThanOrEqual(Math.max(...due) * (Type === Float32Array ? 1e-6 : 1e-13));
        }
      }
    },
  );
});

test("a matrix that was opened from bytes survives what the caller does to them", async () => {
  const { path, matrix } = await saved(modelOf(banded(500, 3, 9), ["real", "general"]));
  const x = randomVector(500);
  const file = readFileSync(path);
  const bytes = new Uint8Array(file.length + 1).subarray(1);
  bytes.set(file);
  expect((await open(bytes)).spmv(x)).toEqual(matrix.spmv(x));
  const aligned = new Uint8Array(file);
  const fromBytes = await open(aligned);
  fromBytes.spmv(x);
  aligned.fill(0x7f);
  expect(fromBytes.spmv(x)).toHaveLength(500);
  structuredClone(aligned, { transfer: [aligned.buffer] });
  if (backend.name === "native") expect(() => fromBytes.spmv(x)).toThrow(expect.objectContaining({ code: "CLOSED" }));
});

describe("misuse", () => {
  const shared = new Float64Array(8);
  const x = new Float64Array(3);

  test.each([
    [new Float64Array(4), {}, "x has 4 numbers, but a 5 × 3 matrix needs 3"],
    [x, { transpose: true }, "the transpose of a 5 × 3 matrix needs 5"],
    [x, { y: new Float64Array(3) }, "y has 3 numbers"],
    [x, { y: new Float32Array(5) }, "y must be a Float64Array"],
    [[1, 2, 3], {}, "x must be a Float64Array or a Float32Array"],
    [shared.subarray(0, 3), { y: shared.subarray(2, 7) }, "overlap"],
    [x, { beta: 1 }, "no y was given"],
    [x, { alpha: [1, 1] }, "not complex"],
    [x, { transposed: true }, "transposed"],
    [x, { threads: 0 }, "threads must be"],
  ])("is refused: %#", async (vector, options, message) => {
    const { matrix } = await saved(modelOf(scattered([5, 3], 9), ["real", "general"]));
    const expected = { code: "INVALID_ARGUMENT", message: expect.stringContaining(message) };
    expect(() => matrix.spmv(vector, options)).toThrow(expect.objectContaining(expected));
  });

  test.each([
    [2, "x has 3 numbers, but a 5 × 3 matrix needs 6 for 2 vectors"],
    [1.5, "must be a whole number"],
    [undefined, "must be a whole number"],
  ])("%s vectors are refused", async (count, message) => {
    const { matrix } = await saved(modelOf(scattered([5, 3], 9), ["real", "general"]));
    expect(() => matrix.spmm(x, count as number)).toThrow(message);
  });

  test("one shared memory behind two buffer objects never gives a wrong product", async () => {
    const { matrix } = await saved(modelOf(banded(50, 3, 9), ["real", "general"]));
    const first = new Float64Array(new SharedArrayBuffer(400)).fill(1);
    const due = [...matrix.spmv(first)];
    const multiply = () => [...matrix.spmv(first, { y: structuredClone(first) })];
    if (backend.name === "native") expect(multiply).toThrow("overlap");
    else expect(multiply()).toEqual(due);
  });

  test("x and y may lie side by side in one buffer", async () => {
    const { matrix } = await saved(modelOf(scattered([5, 3], 9), ["real", "general"]));
    shared.fill(1);
    expect(matrix.spmv(shared.subarray(0, 3), { y: shared.subarray(3) })).toEqual(matrix.spmv(x.map(() => 1)));
  });
});
