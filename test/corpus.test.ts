import { createHash } from "node:crypto";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { type Csr, convert } from "../src/index.js";
import { CORPUS, corpusRows } from "./helpers/corpus.js";
import { productError, randomVector } from "./helpers/models.js";
import { folderWith } from "./helpers/problems.js";
import { opened, partsOf } from "./helpers/saved.js";

const matrices = corpusRows().filter(({ path }) => path.startsWith("matrices/"));

// The portable search for an order is slow, and other tests hold that it finds the addon's.
const isPortable = process.env.DAMN_BACKEND === "portable";

/** As the corpus's README defines it. */
function digestOf({ rowptr, colids, values }: Csr, field: string): string {
  const lanes = { pattern: 0, integer: 1, real: 1, complex: 2 }[field];
  const records = new DataView(new ArrayBuffer(8 * (2 + lanes) * colids.length));
  for (let row = 0, k = 0, at = 0; k < colids.length; k++) {
    while (rowptr[row + 1] <= k) row++;
    records.setInt32(at, row, true);
    records.setInt32(at + 8, colids[k], true);
    at += 16;
    for (let lane = 0; lane < lanes; lane++, at += 8) {
      const value = values[k * lanes + lane];
      if (field === "integer") records.setBigInt64(at, BigInt(value), true);
      else records.setFloat64(at, Number(value) + 0, true);
    }
  }
  return createHash("sha256").update(records).digest("hex").slice(0, 16);
}

async function openConverted(file: string, options = {}) {
  const path = join(folderWith(), "out.damn");
  await convert(file, path, options);
  return opened(path);
}

describe.skipIf(CORPUS === undefined)("the SuiteSparse matrices", () => {
  test.each(matrices)("$path comes back and multiplies in every order", async (expected) => {
    for (const reorder of isPortable ? ["auto"] : ["auto", "rcm", "none"]) {
      const matrix = await openConverted(expected.file, { reorder });
      const [rows, cols, entries, originalBandwidth] = ["rows", "cols", "entries", "bandwidth"].map((key) =>
        Number(expected[key]),
      );
      expect(matrix.header).toMatchObject({ shape: [rows, cols], entries, originalBandwidth });
      const csr = matrix.toCSR();
      expect(digestOf(csr, expected.field)).toBe(expected.digest);
      for (const transpose of [false, true]) {
        const x = randomVector((transpose ? rows : cols) * (expected.field === "complex" ? 2 : 1));
        expect(productError(csr, x, matrix.spmv(x, { transpose }), transpose)).toBeLessThan(1e-12);
      }
    }
  });

  test.skipIf(isPortable)("RCM gives at most 0.88 of SciPy's bandwidth in the mean, and nowhere over 1.1", async () => {
    const square = matrices.filter(({ rows, cols, scipy_rcm }) => rows === cols && Number(scipy_rcm) > 0);
    let logSum = 0;
    for (const { file, path, scipy_rcm } of square) {
      const { header } = await openConverted(file, { reorder: "rcm", layout: "da-csr" });
      const ratio = header.bandwidth / Number(scipy_rcm);
      expect(ratio, path).toBeLessThanOrEqual(1.1);
      logSum += Math.log(ratio);
    }
    expect(Math.exp(logSum / square.length)).toBeLessThanOrEqual(0.88);
  });

  test.each(["xenon1", "bcsstk16"])("the blocks of %s are found", async (name) => {
    const { file } = matrices.find(({ path }) => path.startsWith(`matrices/${name}.`));
    expect(partsOf(await openConverted(file))[0]).toMatch(/^da-bsr [36]/);
  });
});
