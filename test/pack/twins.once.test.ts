import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SCALAR_TYPES, type ScalarType } from "../../src/core/kinds.js";
import { backend } from "../../src/host/node/addon.js";
import { Drafter, estimateDraft } from "../../src/write/packed/drafter.js";
import { draftPortably, type Job } from "../../src/write/packed/filters/job.js";
import type { Draft } from "../../src/write/packed/filters/numbers.js";
import { jobsFor } from "../../src/write/packed/group-jobs.js";
import { noise } from "../helpers/packed.js";
import { band, batchOf, decimal, entriesOf, FILTERS } from "./arbitraries.js";

const drafter = new Drafter(2, async () => {});
const printed = (draft: Draft) =>
  draft.map((part) => (typeof part === "number" ? part : Buffer.from(part).toString("hex")));

async function expectTwins(jobs: Job[]): Promise<void> {
  const expected = jobs.map(draftPortably);
  expect((await drafter.draft(jobs)).map(printed)).toEqual(expected.map(printed));
  expect(await drafter.estimate(jobs)).toEqual(expected.map(estimateDraft));
}

describe.skipIf(backend.name !== "native")("the native filters give the drafts and estimates of their twins", () => {
  const filters = fc.record(FILTERS);

  it.each(Object.keys(SCALAR_TYPES) as ScalarType[])("for %s", (scalarType) => {
    const entries = entriesOf(scalarType).filter(({ rows }) => rows.length > 0);
    const property = fc.asyncProperty(entries, filters, (batch, chosen) =>
      expectTwins(jobsFor(batch, scalarType, chosen)),
    );
    return fc.assert(property, { seed: 6, numRuns: scalarType === "float64" ? 100 : 20 });
  });

  it("for decimals of every length and scale, and around the powers of ten", async () => {
    const powers = Array.from({ length: 633 }, (_, at) => Number(`1e${at - 324}`));
    const near = powers.flatMap((power) => [1, 1 - 2 ** -53, 1 + 2 ** -52, 0.999999999999999].map((by) => by * power));
    const values = [...near, ...fc.sample(decimal, { seed: 7, numRuns: 5000 })];
    const batch = batchOf(band(values.length, [0]), (row) => values[row]);
    await expectTwins(jobsFor(batch, "float64", { ...fc.sample(filters, { seed: 8 })[0], decimals: true }));
  });

  it("for a band whose values recur with noise", () => {
    const random = noise(1 << 14);
    const value = (row: number, col: number) => Math.sqrt(2 + ((row + col) % 97)) * (1 + (random[row] >> 6) * 1e-12);
    const batch = batchOf(band(2000, [-70, -1, 0, 1, 70]), value);
    const property = fc.asyncProperty(filters, (chosen) => expectTwins(jobsFor(batch, "float64", chosen)));
    return fc.assert(property, { seed: 9, numRuns: 6 });
  });

  it("for numbers that take more than a piece", () => {
    return expectTwins([
      { numbers: Uint32Array.from(noise(2 ** 19 + 99), (byte, at) => (byte < 9 ? at * byte : at % 50)) },
    ]);
  });
});
