// A file for each rule of PACKED.md.
import type { ScalarType } from "../../../src/core/kinds.js";
import { framedPiece, numbers, PIECE_BYTES, varint, ZSTD_MAGIC, zstdBlocks, zstdFrame } from "./blocks.js";
import { changed, type Draft } from "./container.js";
import { breaking, type InvalidFile, square } from "./faults.js";
import { type Matrix, matrixOf } from "./matrix.js";
import { type GroupPlan, packed } from "./packed.js";
import { at, COMPRESSED_FRAME, COMPRESSED_TEXT, DENSE_ON_DIAGONAL, PACKED_EXAMPLE } from "./samples.js";

type Blocks = GroupPlan["blocks"];

function bad(rule: string, files: Record<string, Draft>): InvalidFile[] {
  const named = Object.entries(files).map(([name, draft]) => [`packed-${name}`, draft]);
  return breaking(`PACKED.md ${rule}`, "INVALID_DATA", Object.fromEntries(named));
}

const PLAIN = packed(PACKED_EXAMPLE);
const withBlocks = (blocks: Blocks, plan: GroupPlan = {}, matrix = PACKED_EXAMPLE): Draft =>
  packed(matrix, { ...plan, blocks });
const withRecord = (record: GroupPlan["record"], matrix = PACKED_EXAMPLE): Draft => packed(matrix, { record });
const withMore = (name: string, draft = PLAIN): Draft => changed(draft, {}, { [name]: [...draft.sections[name], 0] });
const withComments = (comments: number[], text = "ab\n"): Draft =>
  changed(packed({ ...PACKED_EXAMPLE, comments: text }), {}, { comments });
const withFrame = (frame: number[], text?: string): Draft => withComments(framedPiece(frame), text);
const withOrder = (order: number[]): Draft => changed(packed(square("0 0", { permutation: [0, 1, 2] })), {}, { order });
const split = (...lists: number[][]): Blocks => ({ residuals: lists.flatMap((list) => numbers(list)) });

/** Two values of 1, the second of the given kind if there is one. */
const twoValues = (scalarType: ScalarType, blocks: Blocks, ...kinds: ("copy" | "adjust")[]): Draft =>
  withBlocks(blocks, { kinds }, square("0 0 1, 1 1 1", { scalarType }));

const TEXT = [...Buffer.from("ab\n")];

const buildingBlocks = (): InvalidFile[][] => [
  bad("1: The blocks fill their section or group exactly.", {
    "group-too-long": withBlocks({ flips: [0, 2, 0] }),
    "group-too-short": withBlocks({ flips: [0] }),
    "comments-too-long": withComments([0, ...TEXT, 0]),
    "comments-too-short": withComments([0, 10]),
    "permutation-too-long": withOrder([0, ...numbers([0, 1, 2]), 0]),
    "permutation-huge": changed(withOrder([0, ...numbers([0, 1, 2])]), { shape: [3, 2 ** 31 - 1] }),
    "attachment-huge": changed(
      PLAIN,
      { attachments: [{ name: "a", kind: "bytes", section: "a", size: 2 ** 50 }] },
      { a: [0, 1] },
    ),
  }),
  bad("1.1: A varint has at most 5 bytes.", {
    "varint-too-long": withBlocks({ cells: [0x86, 0x80, 0x80, 0x80, 0x80, 0] }),
  }),
  bad("1.1: A flag is 0 or 1.", {
    "flag-by-columns": withBlocks({ byColumns: [2] }, { byColumns: true }),
    "flag-folded": withBlocks({ folded: [2] }, { folded: true }),
    "flag-joined": withBlocks({ joined: [2] }, { joined: true }),
    "flag-relative": withBlocks({ relative: [2] }),
    "flag-permutation": withOrder([2, ...numbers([0, 2, 2])]),
  }),
  bad("1.2: The length of a piece is at most 2¹⁹.", {
    "piece-too-long": withComments([...varint(PIECE_BYTES + 1), ...zstdFrame(TEXT)]),
  }),
  bad("1.2: A piece is exactly one zstd frame.", {
    "frame-magic": withFrame(zstdFrame(TEXT).with(0, 0x27)),
    "frame-cut": withFrame(zstdFrame(TEXT).slice(0, -1)),
    "frame-stray-byte": withFrame([...zstdFrame(TEXT), 0]),
    "frame-then-empty-frame": withFrame([...zstdFrame(TEXT), ...ZSTD_MAGIC, 0x20, 0, 1, 0, 0]),
    "frame-then-skippable-frame": withFrame([...zstdFrame(TEXT), 0x50, 0x2a, 0x4d, 0x18, 0, 0, 0, 0]),
  }),
  bad("1.2: A frame is a single segment without a dictionary.", {
    "frame-window": withFrame([...ZSTD_MAGIC, 0x80, 0, 3, 0, 0, 0, ...zstdBlocks(TEXT)]),
    "frame-dictionary": withFrame([...ZSTD_MAGIC, 0x21, 0, 3, ...zstdBlocks(TEXT)]),
  }),
  bad("1.2: A frame declares the size of its piece.", {
    "frame-other-size": withFrame(zstdFrame([...TEXT, 10])),
    "frame-huge-size": withFrame(zstdFrame(TEXT, 2 ** 40, 8)),
  }),
  bad("1.2: A frame is valid and inflates to its size.", {
    "frame-inflates-beyond": withFrame(zstdFrame(new Uint8Array(2 ** 22), 3)),
    "frame-inflates-one-more": withFrame(zstdFrame([...TEXT, 33], 3)),
    "frame-inflates-less": withFrame(zstdFrame([10], 3)),
    "frame-reserved-bit": withFrame(zstdFrame(TEXT).with(4, 0x28)),
    "frame-reserved-block": withFrame([...ZSTD_MAGIC, 0x20, 3, 0x1f, 0, 0, ...TEXT]),
    "frame-checksum": withFrame(COMPRESSED_FRAME.with(-1, 0), COMPRESSED_TEXT),
  }),
  bad("1.3: A number is below 2³², and a large one below 2⁵³.", {
    "number-too-large": withBlocks({ skips: numbers([0, 0, 2 ** 32 + 1]) }),
    "large-number-too-large": twoValues("int64", { corrections: numbers([2 ** 53]) }, "adjust"),
  }),
];

const TALL = matrixOf([2 ** 21 + 1, 4], at("0 0"));
const swapped = (entries: string): Matrix => ({ ...square(entries), stored: square(entries).stored.reverse() });

const index = (): InvalidFile[][] => [
  bad("2: The index is whole records.", { "index-length": withMore("index") }),
  bad("2: A group has 1 to 2²¹ rows and entries.", {
    "no-rows": withRecord({ rowCount: 0 }),
    "too-many-rows": withRecord({ rowCount: 2 ** 21 + 1 }, TALL),
    "no-entries": changed(
      packed(square("0 0", { scalarType: "pattern" }), {
        record: { count: 0 },
        blocks: { cells: [0], lines: [0], skips: [], residuals: [] },
      }),
      { entries: 0 },
    ),
    "too-many-entries": changed(withRecord({ count: 2 ** 32 - 1 }), { shape: [4, 2 ** 31 - 1], entries: 2 ** 32 - 1 }),
  }),
  bad("2: The lengths add up to that of the section.", {
    "groups-too-long": withMore("groups"),
    "groups-too-short": withRecord({ length: 2 ** 32 - 1 }),
  }),
  bad("2: A group ends within the matrix.", { "group-beyond-rows": withRecord({ rowCount: 5 }) }),
  bad("2: A group starts no earlier than the last row of the one before.", {
    "groups-overlap": packed(square("0 0, 1 1"), { take: 1, record: { rowCount: 3 } }),
  }),
  bad("2: An entry lies in the rows of its group, and in a column below n.", {
    "entry-above-group": withRecord({ firstRow: 1, rowCount: 3 }),
    "entry-below-group": withRecord({ rowCount: 3 }),
    "entry-beyond-columns": packed(square("2 3")),
  }),
  bad("2: Entries come after those of the group before.", {
    "groups-out-of-order": packed(swapped("1 0, 1 1"), { take: 1 }),
    "groups-repeat": packed(square("1 1, 1 1"), { take: 1 }),
  }),
  bad("2: The groups hold the stored entries, by the rules of FORMAT.md 4.2.", {
    "upper-entry": packed(square("0 1", { symmetry: "symmetric" })),
    "skew-diagonal": packed(square("1 1", { symmetry: "skew-symmetric" })),
    "skew-lowest-integer": packed(square("1 0 -128", { symmetry: "skew-symmetric", scalarType: "int8" })),
    "dense-skew-diagonal": packed(DENSE_ON_DIAGONAL),
    "entries-wrong": changed(PLAIN, { entries: 7 }),
    "bandwidth-wrong": changed(PLAIN, { bandwidth: 1 }),
  }),
];

// By rows, the example has the lengths 2, 3, 1, the first residuals 2, 4, 0 and the others 0, 1, 0.
const patterns = (): InvalidFile[][] => [
  bad("3: The cells stand for count entries.", {
    "cells-too-few": changed(withRecord({ count: 2 }, square("0 0", { scalarType: "pattern" })), { entries: 2 }),
    "cells-too-many": withBlocks({ sides: numbers([0]) }, { folded: true }, square("0 0, 1 0")),
  }),
  bad("3: A folded cell is not above the diagonal.", {
    "folded-upper-cell": withBlocks({ folded: [1], sides: numbers([1]) }, {}, square("0 1")),
  }),
  bad("3: A side is 0, 1 or 2.", { side: withBlocks({ sides: numbers([0, 3]) }, { folded: true }) }),
  bad("4: N is from 1 to count, and L from 1 to N.", {
    "no-cells": withBlocks({ cells: [0], lines: [0], skips: [], residuals: [] }),
    "no-lines": withBlocks({ lines: [0], skips: [] }),
    "cells-beyond-count": withBlocks({ cells: varint(2 ** 34) }),
    "lines-beyond-cells": withBlocks({ lines: varint(2 ** 34) }),
  }),
  bad("4: The predictor is 0, 1 or 2.", { predictor: packed(PACKED_EXAMPLE, { predictor: 3 }) }),
  bad("4: Lengths are not 0 and add up to N.", {
    "line-empty": withBlocks(split([2, 4, 0], [2, 4, 0], [0, 0, 0])),
    "lines-too-long": withBlocks(split([2, 3, 2 ** 32 - 1], [2, 4, 0], [0, 1, 0])),
    "lines-too-short": withBlocks(split([2, 2, 1], [2, 4, 0], [0, 1, 0])),
    "joined-line-empty": withBlocks(split([3, 1, 0, 5, 1, 1, 1, 0, 0]), { joined: true }),
  }),
  bad("4: A joined list holds L lines.", {
    "joined-too-few-lines": withBlocks(split([3, 1, 0, 5, 2, 1, 0, 1, 1]), { joined: true }),
    "joined-too-many-lines": withBlocks(split([3, 0, 1, 0, 5, 2, 0, 1, 0]), { joined: true }),
  }),
  bad("4: Places move strictly in the direction of step.", {
    "places-repeat": withBlocks(split([2, 2], [2, 0], [0, 2]), { predictor: 2 }, square("0 0, 0 1, 1 0, 1 1")),
    "places-turn": withBlocks(split([2, 2], [2, 0], [0, 4]), { predictor: 2 }, square("0 0, 0 1, 1 0, 1 1")),
  }),
  bad("4: Lines and places are from 0 to 2³¹ − 2.", {
    "place-negative": packed(square("0 -1")),
    "place-wraps": withBlocks(split([2], [2], [2 ** 32 - 1]), {}, square("0 0, 0 1")),
    "line-wraps": withBlocks({ skips: numbers([1, 2 ** 32 - 1]) }, {}, square("1 1, 2 2")),
  }),
];

const values = (): InvalidFile[][] => [
  bad("5.1: A literal has the operand 0.", { "literal-operand": twoValues("int8", { codes: numbers([0, 4]) }) }),
  bad("5.1: A source is an earlier value.", {
    "copy-first": twoValues("int8", { codes: numbers([1, 0]) }, "copy"),
    "copy-too-far": twoValues("int8", { codes: numbers([0, 9]) }, "copy"),
    "adjust-too-far": twoValues("int8", { codes: numbers([0, 10]) }, "adjust"),
    "recall-unmade": twoValues("int8", { codes: numbers([0, 7]) }, "copy"),
    "recall-later": twoValues("int8", { codes: numbers([3, 0]) }, "copy"),
  }),
  bad("5.3: A tail is from 0 to 2⁵² − 1.", {
    "tail-too-large": twoValues("float64", { tails: numbers([0, 2 ** 52]) }),
    "tail-adjusted-negative": twoValues("float64", { corrections: numbers([1]) }, "adjust"),
    "tail-adjusted-too-large": twoValues("int64", { corrections: numbers([2 ** 53 - 2]) }, "adjust"),
  }),
  bad("5.3: A key suits the type.", {
    "head-narrow-type": twoValues("float32", { heads: numbers([0, 1]) }),
    "tail-narrow-type": twoValues("int8", { tails: numbers([1, 128]) }),
    "head-int64": twoValues("int64", { heads: numbers([0, 2048]) }),
    "head-float64": twoValues("float64", { heads: numbers([0, 4096]) }),
    "head-decimal": twoValues("float64", { heads: numbers([0, 4097]) }),
  }),
  bad("6: The runs give a permutation.", {
    "permutation-repeats": withOrder([0, ...numbers([0, 1, 1])]),
    "permutation-negative": withOrder([1, ...numbers([0, 1, 4])]),
  }),
];

export function invalidPackedFiles(): InvalidFile[] {
  return [buildingBlocks, index, patterns, values].flatMap((rules) => rules().flat());
}
