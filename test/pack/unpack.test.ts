import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { ScalarType } from "../../src/core/kinds.js";
import { floatsOf, integersOf } from "../../src/entries/batch.js";
import { packagePath } from "../../src/host/node/package.js";
import { loadUnpacker } from "../../src/read/packed/unpack.js";
import {
  type EXAMPLE,
  exampleGroup,
  exampleMatrix,
  type IndexRecord,
  indexOf,
  numbers,
  Refusal,
  raw,
  refuse,
  section,
  unpackAll,
  varint,
} from "../helpers/packed.js";

const unpacker = await loadUnpacker();
type Changes = Partial<typeof EXAMPLE>;

function unpackExample(changes: Changes, scalarType?: ScalarType) {
  const group = exampleGroup(changes);
  return unpackAll(exampleMatrix(scalarType), indexOf([0, 4, 6, group.length]), group)[0];
}

/** Six literals. */
function literals(heads: number[], tails: number[], flips: number): Changes {
  const codes = numbers(0, 0, 0, 0, 0, 0);
  return { codes, heads: numbers(...heads), tails: numbers(...tails), corrections: [], flips: raw([flips]) };
}

/** From the example's order by row and column to the order in which its values are coded. */
const inCodedOrder = <T>(values: ArrayLike<T>): T[] => [0, 3, 4, 5, 2, 1].map((at) => values[at]);

describe("the spec's example", () => {
  it("is what these tests assemble", () => {
    const example = readFileSync(packagePath("spec/PACKED.md"), "utf8").split("## 7. Example")[1];
    const bytesIn = (pattern: RegExp) =>
      [...example.matchAll(pattern)].flatMap(([, hex]) => hex.split(" ").map((byte) => Number.parseInt(byte, 16)));
    expect(bytesIn(/^\| `([\dA-F ]+)`/gm)).toEqual(exampleGroup());
    expect(bytesIn(/The index is `(.*?)`/g)).toEqual([...indexOf([0, 4, 6, exampleGroup().length])]);
  });

  it("gives its matrix", () => {
    const batch = unpackExample({});
    expect([...batch.rows]).toEqual([0, 0, 1, 1, 1, 3]);
    expect([...batch.cols]).toEqual([0, 1, 0, 1, 3, 3]);
    expect([...floatsOf(batch)]).toEqual([2.5, -1.234, 1.234, 2.5, 1.235, 0.5]);
  });

  it("gives its permutation", () => {
    expect([...unpacker.indices(section([0, 0, 2, 0, 3, 1]), 4, refuse)]).toEqual([2, 0, 3, 1]);
    expect([...unpacker.indices(section([1, 0, 4, 3, 6, 3]), 4, refuse)]).toEqual([2, 0, 3, 1]);
  });
});

describe("patterns", () => {
  // From right to left, row 1 has the columns (5, 2), row 2 (6, 4, 0) and row 4 (3).
  it.each([
    ["diagonal", 0, numbers(8, 8, 1), numbers(2, 1, 3)],
    ["first", 1, numbers(8, 2, 5), numbers(2, 1, 3)],
    ["parallel", 2, numbers(8, 2, 5), numbers(2, 4, 3)],
  ])("are read by rows with the predictor %s", (_, predictor, firsts, others) => {
    const group = [0, 0, 6, 3, ...numbers(1, 0, 1), predictor, 0, ...numbers(2, 3, 1), ...firsts, ...others];
    const [batch] = unpackAll({ ...exampleMatrix("pattern"), shape: [5, 7] }, indexOf([1, 4, 6, group.length]), group);
    expect([...batch.rows]).toEqual([1, 1, 2, 2, 2, 4]);
    expect([...batch.cols]).toEqual([2, 5, 0, 4, 6, 3]);
  });
});

describe("values", () => {
  it("rounds decimals correctly, up to infinity and down to zero", () => {
    const exponents = [23, -23, -324, -325, 309, -1];
    const heads = exponents.map((exponent) => 2 * (exponent < 0 ? -2 * exponent - 1 : 2 * exponent) + 1);
    const batch = unpackExample(literals(heads, [1, 123456789012345, 5, 1, 1, 3], 0b1000));
    expect(inCodedOrder(floatsOf(batch))).toEqual([1e23, 1.23456789012345e-9, 5e-324, -0, Infinity, 0.3]);
  });

  it("wraps binary exponents", () => {
    const batch = unpackExample(literals([0, 4, 4090, 4090, 4094, 4092], [2 ** 51, 0, 0, 1, 0, 0], 0));
    expect(inCodedOrder(floatsOf(batch))).toEqual([1.5, 2, 0, 5e-324, Infinity, 2 ** 1023]);
  });

  it("reads a negative zero as the lowest integer", () => {
    const narrow = unpackExample(literals([0, 0, 0, 0, 0, 0], [0, 0, 1, 1, 127, 127], 0b101010), "int8");
    expect(inCodedOrder(integersOf(narrow))).toEqual([0n, -128n, 1n, -1n, 127n, -127n]);
    const wide = unpackExample(literals([0, 0, 1, 1, 0, 2047], [0, 0, 1, 0, 1, 2 ** 52 - 1], 0b11010), "int64");
    const expected = [0n, -(2n ** 63n), 2n ** 52n + 1n, -(2n ** 52n), -1n, 2n ** 63n - 1n];
    expect(inCodedOrder(integersOf(wide))).toEqual(expected);
  });

  it("takes relative signs from the source", () => {
    const batch = unpackExample({ relative: [1], flips: raw([0b100101]) });
    expect(inCodedOrder(floatsOf(batch))).toEqual([-2.5, -2.5, -1.235, 0.5, -1.234, 1.234]);
  });
});

describe("a group is refused for", () => {
  const split = (...lengths: number[]) => [...numbers(...lengths), ...numbers(0, 0, 0), ...numbers(0, 1)];
  const zeros = [0, 0, 0, 0, 0, 0];
  it.each<[string, Changes, RegExp, ScalarType?]>([
    ["a flag of 2", { folded: [2] }, /"folded" is above its limit of 1/],
    ["a varint of 6 bytes", { cells: [0x85, 0x80, 0x80, 0x80, 0x80, 0] }, /more than 5 bytes/],
    ["more cells than entries", { cells: varint(2 ** 32) }, /number of cells is above/],
    ["more lines than cells", { lines: [6] }, /number of lines is above/],
    ["an unknown predictor", { predictor: [3] }, /predictor is above/],
    ["a line beyond every matrix", { skips: numbers(0, 0, 2 ** 32 - 1) }, /line lies outside/],
    ["a number of 33 bits", { skips: numbers(0, 0, 2 ** 32) }, /more than 32 bits/],
    ["a number of 54 bits", { corrections: numbers(2 ** 53) }, /more than 53 bits/],
    ["a line without an end", { residuals: numbers(1, 1, 0, 1, 2, 0, 1, 1) }, /lengths of the lines/],
    ["a line too many", { residuals: numbers(1, 0, 1, 0, 1, 0, 1, 0) }, /lengths of the lines/],
    ["an empty line", { joined: [0], residuals: split(2, 3, 0) }, /lengths of the lines/],
    ["lengths that wrap", { joined: [0], residuals: split(2 ** 32 - 1, 3, 3) }, /lengths of the lines/],
    ["a negative place", { residuals: numbers(2, 1, 0, 1, 2, 0, 1, 0) }, /outside the matrix/],
    ["a place that wraps", { residuals: numbers(1, 2 ** 32 - 1, 0, 1, 2, 0, 1, 0) }, /outside the matrix/],
    ["a repeated place", { predictor: [2], residuals: numbers(1, 1, 0, 3, 1, 0, 5, 0) }, /out of order/],
    ["a folded cell above the diagonal", { residuals: numbers(1, 1, 0, 1, 2, 0, 2, 0) }, /above the diagonal/],
    ["an unknown side", { sides: numbers(0, 3) }, /unknown side 3/],
    ["too few entries", { sides: numbers(1, 2) }, /as many entries/],
    ["too many entries", { sides: numbers(0, 0) }, /as many entries/],
    ["an entry below its rows", { skips: numbers(0, 0, 2) }, /outside the rows/],
    ["a literal with an operand", { codes: numbers(0, 3, 4, 0, 10, 5) }, /unknown code 4/],
    ["a recall of a later maker", { codes: numbers(0, 7, 0, 0, 10, 5) }, /has not been made/],
    ["a source before the start", { codes: numbers(0, 3, 0, 0, 22, 5) }, /before the first value/],
    ["a copy as the first value", { codes: numbers(1, 0, 0, 0, 10, 5) }, /before the first value/],
    ["a tail adjusted below 0", { corrections: numbers(2 * 1236 - 1) }, /does not fit float64/],
    ["a tail of 53 bits", { tails: numbers(25, 1235, 2 ** 52) }, /does not fit float64/],
    ["a head beyond float64", { heads: numbers(3, 11, 4096) }, /does not fit float64/],
    ["a head beyond int64", { heads: numbers(3, 11, 2048) }, /does not fit int64/, "int64"],
    ["a head in a narrow type", literals([0, 0, 0, 0, 0, 1], zeros, 0), /does not fit float32/, "float32"],
    ["a tail beyond int8", literals(zeros, [0, 0, 0, 0, 0, 128], 0), /does not fit int8/, "int8"],
    ["a missing byte", { flips: [0] }, /ends 1 byte too early/],
    ["a stray byte", { flips: [0, 0x20, 0] }, /1 stray byte/],
  ])("%s", (_, changes, problem, scalarType) => {
    expect(() => unpackExample(changes, scalarType)).toThrow(problem);
    expect(() => unpackExample(changes, scalarType)).toThrow(Refusal);
  });

  it("any damage that it notices, and never crashes", () => {
    const group = exampleGroup();
    const byte = fc.oneof(fc.nat(12), fc.nat(255), fc.integer({ min: 248, max: 255 }));
    const edits = fc.array(fc.tuple(fc.nat(group.length - 1), byte), { minLength: 1, maxLength: 3 });
    const survives = fc.property(edits, (changes) => {
      const damaged = Object.assign([...group], Object.fromEntries(changes));
      try {
        const [{ rows, cols }] = unpackAll(exampleMatrix(), indexOf([0, 4, 6, group.length]), damaged);
        const positions = Array.from(rows, (row, at) => row * 2 ** 31 + cols[at]);
        return positions.length === 6 && positions.every((position, at) => position > (positions[at - 1] ?? -1));
      } catch (error) {
        return error instanceof Refusal;
      }
    });
    fc.assert(survives, { seed: 1, numRuns: 4000 });
  });
});

describe("an index is refused for", () => {
  const group = exampleGroup();
  const { length } = group;
  const whole: IndexRecord = [0, 4, 6, length];
  it.each<[string, Uint8Array, RegExp]>([
    ["half a record", indexOf(whole).subarray(0, 8), /ends within a record/],
    ["no rows", indexOf([0, 0, 6, length]), /1 to 2,097,152 rows and entries/],
    ["no entries", indexOf([0, 4, 0, length]), /1 to 2,097,152 rows and entries/],
    ["too many entries", indexOf([0, 4, 2 ** 21 + 1, length]), /1 to 2,097,152 rows and entries/],
    ["too many rows", indexOf([0, 2 ** 21 + 1, 6, length]), /1 to 2,097,152 rows and entries/],
    ["rows beyond the matrix", indexOf([1, 4, 6, length]), /below the last row/],
    ["groups that overlap", indexOf(whole, [2, 1, 1, 0]), /above the last row/],
    ["a length that lies", indexOf([0, 4, 6, 2 ** 32 - 1]), /4,294,967,295 bytes of groups/],
    ["a count that is not the header's", indexOf([0, 4, 5, length]), /5 entries, which cannot make 6/],
  ])("%s", (_, index, problem) => {
    expect(() => unpackAll(exampleMatrix(), index, group)).toThrow(problem);
  });
});

describe("a permutation is refused for", () => {
  it.each<[string, number[], number, RegExp]>([
    ["a count that lies", [0, ...numbers(1, 0)], 2 ** 32 - 2, /too early/],
    ["a step below 0", [1, ...numbers(2, 3)], 2, /-1 is not an index/],
    ["a number beyond every matrix", [0, ...numbers(0, 2 ** 31)], 2, /is not an index/],
    ["a stray byte", [0, ...numbers(1, 0), 0], 2, /stray byte/],
  ])("%s", (_, bytes, count, problem) => {
    expect(() => unpacker.indices(section(bytes), count, refuse)).toThrow(problem);
  });
});
