// Entries that reach every filter.
import fc from "fast-check";
import { bytesOf } from "../../src/core/bytes.js";
import { SCALAR_TYPES, type ScalarType } from "../../src/core/kinds.js";
import { LIMITS } from "../../src/core/limits.js";
import type { Batch } from "../../src/entries/batch.js";
import { decodeValues } from "../../src/entries/scalars.js";
import { PREDICTORS } from "../../src/read/packed/codes.js";
import { STRATEGIES, type Strategy } from "../../src/write/packed/filters/costs.js";

export type Position = [row: number, col: number];

export function batchOf(positions: Position[], value?: (row: number, col: number) => number): Batch {
  return {
    rows: Int32Array.from(positions, ([row]) => row),
    cols: Int32Array.from(positions, ([, col]) => col),
    values: new Uint32Array(Float64Array.from(value ? positions.map((at) => value(...at)) : []).buffer),
  };
}

export function band(rows: number, offsets: number[]): Position[] {
  return Array.from({ length: rows }, (_, row) => offsets.map((offset): Position => [row, row + offset]))
    .flat()
    .filter(([, col]) => col >= 0 && col < rows);
}

const index = fc.oneof({ arbitrary: fc.nat(7), weight: 8 }, fc.nat(70_000), fc.constant(LIMITS.dimension - 1));
const positions = fc
  .uniqueArray(fc.tuple(index, index), { selector: String, maxLength: 60, size: "max" })
  .map((list) => list.sort((a, b) => a[0] - b[0] || a[1] - b[1]));

export const decimal = fc
  .tuple(
    fc.integer({ min: -1e15, max: 1e15 }),
    fc.nat(15),
    fc.oneof(fc.integer({ min: -25, max: 5 }), fc.integer({ min: -340, max: 310 })),
  )
  .map(([digits, cut, exponent]) => Number(`${Math.trunc(digits / 10 ** cut)}e${exponent}`));
const word = fc.oneof(
  fc.bigUint64Array({ minLength: 1, maxLength: 1 }).map(([bits]) => bits),
  fc.constantFrom(0n, 1n << 7n, 1n << 15n, 1n << 31n, 1n << 63n, 0x7ff0000000000001n, 2n ** 64n - 1n),
  fc.oneof(decimal, fc.double()).map((value) => new BigUint64Array(Float64Array.of(value).buffer)[0]),
);
/** Few values, each with neighbours and both signs, so that every kind of code is used. */
const words = fc
  .tuple(fc.array(word, { minLength: 1, maxLength: 8 }), fc.array(fc.nat(127), { minLength: 120, maxLength: 120 }))
  .map(([pool, picks]) =>
    picks.map((pick) => pool[(pick >> 3) % pool.length] + BigInt(pick & 3) + (BigInt(pick & 4) << 61n)),
  );

export function entriesOf(scalarType: ScalarType): fc.Arbitrary<Batch> {
  const { field, bytes } = SCALAR_TYPES[scalarType];
  const parts = field === "complex" ? 2 : 1;
  return fc.tuple(positions, words).map(([positions, words]) => {
    const wide = bytesOf(BigUint64Array.from(words.slice(0, parts * positions.length)));
    const narrow = wide.filter((_, at) => at % 8 < bytes / parts);
    return { ...batchOf(positions), values: decodeValues(narrow, scalarType) };
  });
}

export const FILTERS = {
  byColumns: fc.boolean(),
  folded: fc.boolean(),
  predictor: fc.constantFrom(...PREDICTORS.keys()),
  joined: fc.boolean(),
  strategy: fc.constantFrom(...(Object.keys(STRATEGIES) as Strategy[])),
  search: fc.boolean(),
  decimals: fc.option(fc.boolean(), { nil: undefined, freq: 3 }),
  relativeSigns: fc.option(fc.boolean(), { nil: undefined, freq: 3 }),
};
