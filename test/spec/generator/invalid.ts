// A file for each rule of FORMAT.md.
import type { ErrorCode } from "../../../src/support/errors.js";
import { assemble, changed, type Draft, type Keys, withPreamble } from "./container.js";
import { mapped, type PartPlan } from "./mapped.js";
import { cellsWhere, type Matrix, matrixOf } from "./matrix.js";
import { packed } from "./packed.js";
import { at, attached, blocky, denseOf, FORMAT_EXAMPLE, nested, striped } from "./samples.js";
import { bitsOf, littleEndian } from "./values.js";

export interface InvalidFile {
  name: string;
  rule: string;
  code: ErrorCode;
  mentions?: string;
  bytes: Uint8Array;
}

/** The files that break one rule, by name. */
export function breaking(
  rule: string,
  code: ErrorCode,
  files: Record<string, Draft | Uint8Array>,
  mentions?: string,
): InvalidFile[] {
  return Object.entries(files).map(([name, file]) => ({
    name,
    rule,
    code,
    mentions,
    bytes: file instanceof Uint8Array ? file : assemble(file),
  }));
}

const badHeader = (rule: string, files: Record<string, Draft | Uint8Array>) =>
  breaking(`FORMAT.md ${rule}`, "INVALID_HEADER", files);
const badData = (rule: string, files: Record<string, Draft | Uint8Array>) =>
  breaking(`FORMAT.md ${rule}`, "INVALID_DATA", files);

const PLAIN = mapped(FORMAT_EXAMPLE);
const FILE = assemble(PLAIN);
const [CSR, COO, RUN, DENSE] = (["da-csr", "da-coo", "da-run", "dense"] as const).map((layout) => ({ layout }));
const BSR: PartPlan = { layout: "da-bsr", blockSize: 2 };

const withKeys = (keys: Keys): Draft => changed(PLAIN, keys);
const withPartKeys = (keys: Keys): Draft => mapped(FORMAT_EXAMPLE, { ...CSR, keys });
const withSection = (name: string, bytes: number[], draft = PLAIN): Draft => changed(draft, {}, { [name]: bytes });
const withText = (text: string, replacement: string): Buffer =>
  assemble(PLAIN, (header) => Buffer.from(JSON.stringify(header).replace(text, replacement), "latin1"));
const withFiles = (...names: string[]): Draft =>
  mapped({ ...FORMAT_EXAMPLE, attachments: names.map((name) => ({ name, content: Uint8Array.of(1) })) });
const withOrder = (matrix: Matrix, order: number[]): Draft =>
  withSection("order", littleEndian(32, order), mapped({ ...matrix, permutation: order.map(() => 0) }));
const square = (entries: string, keys: Partial<Matrix> = {}): Matrix => matrixOf([3, 3], at(entries), keys);
const flipped = (position: number, file = FILE): Uint8Array =>
  file.map((byte, k) => (k === (position + file.length) % file.length ? byte ^ 1 : byte));
const moved = (by: number): Buffer =>
  assemble(PLAIN, (header) => {
    header.sections[1].offset += by;
    return JSON.stringify(header);
  });

const container = (): InvalidFile[][] => [
  breaking("FORMAT.md 1: The file starts with the magic.", "NOT_DAMN", {
    "magic-other": Buffer.from("%%MatrixMarket matrix coordinate real general\n1 1 0\n"),
    "magic-text-mode": Buffer.concat([FILE.subarray(0, 5), FILE.subarray(6)]),
    "magic-short": Buffer.from("PK"),
  }),
  breaking("FORMAT.md 1: The file holds the whole preamble.", "TRUNCATED", {
    "cut-to-nothing": FILE.subarray(0, 0),
    "cut-in-magic": FILE.subarray(0, 5),
    "cut-in-preamble": FILE.subarray(0, 19),
  }),
  breaking(
    "FORMAT.md 1: The version is 1.",
    "UNSUPPORTED_VERSION",
    {
      "version-later": assemble(PLAIN, JSON.stringify, 2),
      "version-later-other-preamble": Buffer.concat([
        withPreamble(Buffer.alloc(0), 2).subarray(0, 12),
        Buffer.alloc(52, 255),
      ]),
    },
    "version 2",
  ),
  badHeader("1: The header has at most 2²⁴ bytes.", {
    "header-too-long": Buffer.concat([
      FILE.subarray(0, 12),
      Buffer.from(littleEndian(32, [2 ** 24 + 1])),
      FILE.subarray(16),
    ]),
  }),
  breaking("FORMAT.md 1: The file holds the whole header.", "TRUNCATED", { "cut-in-header": FILE.subarray(0, 100) }),
  breaking("FORMAT.md 1: The header matches its checksum.", "CHECKSUM_MISMATCH", {
    "checksum-header": flipped(FILE.indexOf("conformance")),
  }),
  badHeader("3: Sections lie where the rule puts them.", {
    "section-overlap": moved(-64),
    "section-unaligned": moved(1),
    "section-far-away": moved(2 ** 52),
  }),
  breaking("FORMAT.md 3: The file is not shorter than its sections.", "TRUNCATED", {
    "cut-in-section": FILE.subarray(0, -50),
    "cut-in-padding": FILE.subarray(0, -1),
    "section-huge": assemble(withSection("unknown", []), (header) =>
      JSON.stringify(header).replace('"length":0', `"length":${2 ** 50}`),
    ),
  }),
  badData("3: The file is not longer than its sections.", { "stray-bytes": Buffer.concat([FILE, Buffer.alloc(64)]) }),
  breaking("FORMAT.md 3: Every checksum matches.", "CHECKSUM_MISMATCH", {
    "checksum-values": flipped(-64),
    "checksum-unknown-section": flipped(-64, assemble(withSection("unknown", [1]))),
    "checksum-second-chunk": flipped(-64, assemble(withSection("unknown", new Array(65537).fill(0)))),
  }),
  badData("3: Padding is zero.", {
    "padding-after-header": flipped(
      620,
      assemble(PLAIN, (keys) => JSON.stringify(keys).padEnd(600)),
    ),
    "padding-after-section": flipped(-1),
  }),
];

const header = (): InvalidFile[][] => [
  badHeader("2: The header is one JSON object.", {
    "json-empty": withPreamble(Buffer.alloc(0)),
    "json-array": withPreamble(Buffer.from("[]")),
    "json-null": withPreamble(Buffer.from("null")),
    "json-two-objects": withText("}]}", "}]}{}"),
    "json-nan": withText("{", '{"unknown":NaN,'),
  }),
  badHeader("2: The header is UTF-8 without a byte-order mark.", {
    "json-latin1": withText("conformance", "\xe4"),
    "json-byte-order-mark": withText("{", "\xef\xbb\xbf{"),
  }),
  badHeader("2: No object repeats a key.", {
    "json-repeated-key": withText("{", '{"entries":5,'),
    "json-repeated-key-escaped": withText('"count"', '"c\\u006funt":5,"count"'),
  }),
  badHeader("2: Objects and arrays nest at most 64 deep.", {
    "json-too-deep": withText("{", `{"deep":${"[".repeat(64)}${"]".repeat(64)},`),
  }),
  breaking(
    "FORMAT.md 2: Every feature is known.",
    "UNSUPPORTED_FEATURE",
    {
      "feature-unknown": withKeys({ features: ["da-csr", "quaternions"] }),
      "feature-unknown-beyond-schema": withKeys({ features: ["da-csr", "quaternions"], scalarType: "quaternion" }),
    },
    "quaternions",
  ),
  badHeader("2: The header matches the schema.", {
    "schema-missing-key": withKeys({ permutation: undefined }),
    "schema-feature-number": withKeys({ features: ["da-csr", 1] }),
    "schema-string-for-number": withKeys({ entries: "5" }),
    "schema-boolean-for-number": withKeys({ bandwidth: true }),
    "schema-fraction": withKeys({ entries: 4.5 }),
    "schema-negative": withKeys({ originalBandwidth: -1 }),
    "schema-three-dimensions": withKeys({ shape: [4, 4, 1] }),
    "schema-dimension": withKeys({ shape: [4, 2 ** 31] }),
    "schema-scalar-type": withKeys({ scalarType: "uint64" }),
    "schema-symmetry": withKeys({ symmetry: "lower" }),
    "schema-metadata": withKeys({ metadata: { name: [] } }),
    "schema-layout": withPartKeys({ layout: "csr" }),
    "schema-part-without-pointers": withPartKeys({ pointers: undefined }),
    "schema-pointer-width": mapped(FORMAT_EXAMPLE, { ...CSR, pointerWidth: 24 }),
    "schema-block-size": mapped(FORMAT_EXAMPLE, { ...BSR, blockSize: 7 }, CSR),
    "schema-five-parts": mapped(FORMAT_EXAMPLE, CSR, COO, COO, COO, COO),
    "schema-codec": changed(packed(FORMAT_EXAMPLE), { compression: { codec: "xz", index: "index", groups: "groups" } }),
    "schema-comments-size": changed(packed({ ...FORMAT_EXAMPLE, comments: "\n" }), {
      comments: { section: "comments", size: 2 ** 24 + 1 },
    }),
  }),
  badHeader("2: The features hold every layout, and packed.", {
    "features-lack-layout": withKeys({ features: [] }),
    "features-lack-packed": changed(packed(FORMAT_EXAMPLE), { features: [] }),
  }),
  badHeader("2: There are either parts or compression.", {
    "parts-none": withKeys({ parts: [] }),
    "parts-and-compression": changed(
      packed(FORMAT_EXAMPLE),
      { features: ["packed", "da-csr"], parts: PLAIN.header.parts },
      PLAIN.sections,
    ),
  }),
  badHeader("2: indexWidth is as defined.", {
    "index-width": withKeys({ indexWidth: 16 }),
    "index-width-packed": changed(packed(FORMAT_EXAMPLE), { indexWidth: 16 }),
  }),
  badHeader("2: There are no more entries than cells.", { "entries-beyond-cells": withKeys({ entries: 17 }) }),
  badHeader("2: A dense matrix is full, and no pattern.", {
    "dense-not-full": withKeys({ dense: true }),
    "dense-pattern": mapped(denseOf("general", "pattern")),
  }),
  badHeader("2: Only a square matrix has a symmetry.", {
    "symmetric-not-square": mapped(matrixOf([3, 2], at("1 0"), { symmetry: "symmetric" })),
  }),
  badHeader("2: The type suits the symmetry.", {
    "hermitian-real": mapped(square("1 0", { symmetry: "hermitian" })),
    "skew-symmetric-pattern": mapped(square("1 0", { symmetry: "skew-symmetric", scalarType: "pattern" })),
  }),
  badHeader("2: Section names differ.", {
    "section-name-repeated": assemble(changed(PLAIN, {}, { one: [], two: [] }), (keys) =>
      JSON.stringify(keys).replace('"two"', '"one"'),
    ),
  }),
  badHeader("2: A key names a section of its own.", {
    "section-missing": withPartKeys({ offsets: "nowhere" }),
    "section-named-twice": withPartKeys({ offsets: "a.pointers" }),
  }),
  badHeader("2: A section has the length that its description gives.", {
    "length-pointers": withSection("a.pointers", [0, 1, 2, 4, 5, 5]),
    "length-offsets": withSection("a.offsets", [0, 1, 255, 1]),
    "length-values": withSection("a.values", new Array(39).fill(0)),
    "length-rows": withSection("a.rows", [0, 1, 2, 2, 3], mapped(FORMAT_EXAMPLE, COO)),
    "length-huge-count": withPartKeys({ count: 2 ** 50 }),
    "length-huge-shape": withKeys({ shape: [2 ** 31 - 1, 2 ** 31 - 1] }),
    "length-permutation": withOrder(square("0 0"), [0, 1, 2, 0, 1, 2]),
    "length-comments": withSection("comments", [10, 10], mapped({ ...FORMAT_EXAMPLE, comments: "\n" })),
    "length-attachment": withSection("attached0", [], withFiles("a")),
  }),
];

const SKEW = { symmetry: "skew-symmetric" } as const;

const matrix = (): InvalidFile[][] => [
  badData("4.2: A stored entry lies in the lower triangle.", {
    "upper-entry": mapped(square("0 1", { symmetry: "symmetric" })),
    "upper-entry-coo": mapped(square("0 1", SKEW), COO),
    "upper-block": mapped(matrixOf([4, 4], at("0 2, 0 3, 1 2, 1 3"), { symmetry: "symmetric" }), BSR),
    "upper-run": mapped(
      matrixOf(
        [9, 9],
        cellsWhere([9, 9], (i, j) => j === i + 1),
        { symmetry: "symmetric" },
      ),
      RUN,
    ),
  }),
  badData("4.2: A skew-symmetric diagonal is zero.", {
    "skew-diagonal": mapped(square("1 1", SKEW)),
    "skew-diagonal-imaginary": mapped(square("1 1 0 1", { ...SKEW, scalarType: "complex[float64]" })),
  }),
  badData("4.2: A skew-symmetric integer is not the lowest.", {
    "skew-lowest-integer": mapped(square("1 0 -128", { ...SKEW, scalarType: "int8" })),
  }),
  badData("4.2: A Hermitian diagonal is real.", {
    "hermitian-diagonal": mapped(square("1 1", { symmetry: "hermitian", scalarType: "complex[float32]" })),
  }),
  badData("4.2: entries and the bandwidths agree with the stored entries.", {
    "entries-wrong": withKeys({ entries: 6 }),
    "entries-one-triangle": changed(mapped(square("0 0, 1 0", { symmetry: "symmetric" })), { entries: 2 }),
    "bandwidth-too-small": withKeys({ bandwidth: 0 }),
    "bandwidth-too-small-symmetric": changed(mapped(square("2 0", { symmetry: "symmetric" })), { bandwidth: 1 }),
    "bandwidth-too-large": withKeys({ bandwidth: 2 }),
    "original-bandwidth": withKeys({ originalBandwidth: 2 }),
    "original-bandwidth-permuted": changed(mapped(square("0 1", { permutation: [0, 2, 1] })), { originalBandwidth: 1 }),
  }),
  badData("4.3: A permutation holds every index once.", {
    "permutation-repeats": withOrder(square("0 0"), [0, 1, 1]),
    "permutation-beyond": withOrder(square("0 0"), [0, 1, 3]),
    "permutation-top-bit": withOrder(square("0 0"), [0, 1, 2 ** 32 - 1]),
    "permutation-columns": withOrder(matrixOf([3, 2], at("0 0")), [0, 1, 2, 0, 2]),
  }),
];

const SYMMETRIC_BLOCK = mapped(matrixOf([2, 2], at("0 0 1, 1 0 0, 1 1 1"), { symmetry: "symmetric" }), BSR);
const FULL = matrixOf([2, 2], at("0 0, 0 1, 1 0, 1 1"));
const twice = (entries: Matrix): Matrix => ({
  ...entries,
  shape: [19, 19],
  stored: [...entries.stored, { ...entries.stored[0] }],
});
const DIAGONAL = matrixOf(
  [8, 8],
  cellsWhere([8, 8], (i, j) => i === j),
);
const firstOnly = (entries: Matrix): PartPlan => ({ ...COO, only: (entry) => entry === entries.stored[0] });

const parts = (): InvalidFile[][] => [
  badData("5: No two parts store the same position.", {
    "parts-overlap": mapped(
      twice(FORMAT_EXAMPLE),
      firstOnly(FORMAT_EXAMPLE),
      { ...CSR, only: ({ row }) => row === 0 },
      CSR,
    ),
    "parts-overlap-block": mapped(twice(FULL), firstOnly(FULL), BSR),
    "parts-overlap-run": mapped(twice(DIAGONAL), firstOnly(DIAGONAL), RUN),
  }),
  badHeader("5: A part has values unless the type is pattern.", {
    "values-missing": withPartKeys({ values: undefined }),
    "values-in-pattern": withSection(
      "a.values",
      [],
      mapped(square("0 0", { scalarType: "pattern" }), { ...CSR, keys: { values: "a.values" } }),
    ),
  }),
  badData("5: Pointers start at 0, never fall, and end at count.", {
    "pointers-start": withSection("a.pointers", [1, 1, 2, 4, 5]),
    "pointers-fall": withSection("a.pointers", [0, 2, 1, 4, 5]),
    "pointers-end-early": withSection("a.pointers", [0, 1, 2, 4, 4]),
    "pointers-end-late": withSection("a.pointers", [0, 1, 2, 4, 255]),
    "pointers-top-bit": withSection(
      "a.pointers",
      littleEndian(64, [0, 2n ** 63n + 1n, 2, 4, 5]),
      mapped(FORMAT_EXAMPLE, { ...CSR, pointerWidth: 64 }),
    ),
    "pointers-without-strips": withSection("a.pointers", [1], mapped(FORMAT_EXAMPLE, RUN, CSR)),
  }),
  badData("5: Offsets, and the positions of da-coo, rise strictly.", {
    "offsets-fall": withSection("a.offsets", [0, 1, 1, 255, 0]),
    "offsets-repeat": withSection("a.offsets", [0, 1, 1, 1, 0]),
    "offsets-fall-blocks": withSection("a.offsets", [1, 0, 255, 0], mapped(blocky(2), BSR, COO)),
    "offsets-repeat-runs": withSection("a.offsets", [0, 0, 253, 0, 2], mapped(striped(), RUN, COO)),
    "coo-rows-fall": withSection("a.rows", littleEndian(32, [1, 0]), mapped(square("0 0, 1 1"), COO)),
    "coo-repeats": mapped(square("1 1, 1 1"), COO),
  }),
  badData("5: Every position lies inside the matrix.", {
    "outside-left": mapped(square("0 -1")),
    "outside-right": mapped(square("2 3")),
    "outside-far": mapped(square(`2 ${2 ** 31 + 1}`)),
    "outside-coo-row": mapped(square("3 2"), COO),
    "outside-coo-row-top-bit": mapped(square(`${2 ** 32 - 1} ${2 ** 32}`), COO),
    "outside-block": mapped(matrixOf([2, 3], at("0 2, 0 3, 1 2, 1 3")), BSR),
    "outside-block-wraps": withSection(
      "a.offsets",
      littleEndian(32, [-(2 ** 31)]),
      mapped(FULL, { ...BSR, indexWidth: 32 }),
    ),
    "outside-run": mapped({ ...DIAGONAL, shape: [8, 7] }, RUN),
  }),
  badHeader("5: Blocks and runs are float32 or float64, and general or symmetric.", {
    "blocks-of-integers": mapped({ ...FULL, scalarType: "int64" }, BSR),
    "runs-skew-symmetric": mapped(square("1 0", SKEW), RUN, CSR),
  }),
  badData("5: A diagonal block has the bits of its mirror image.", {
    "diagonal-block-unequal": withSection(
      "a.values",
      littleEndian(
        64,
        [1, -0, 0, 1].map((value) => bitsOf(value, "float64")),
      ),
      SYMMETRIC_BLOCK,
    ),
  }),
  badHeader("5: A dense part is the whole of a dense matrix without a permutation.", {
    "dense-part-not-alone": mapped(denseOf("general"), DENSE, COO),
    "dense-part-unmarked": changed(mapped(denseOf("general"), DENSE), { dense: undefined }),
    "dense-part-permuted": mapped({ ...denseOf("symmetric"), permutation: [1, 2, 0] }, DENSE),
    "dense-part-count": changed(mapped(denseOf("symmetric"), DENSE), { symmetry: "general" }),
  }),
];

const attachments = (): InvalidFile[][] => [
  badData("6: Comments are UTF-8.", {
    "comments-latin1": withSection("comments", [0xe4, 10], mapped({ ...FORMAT_EXAMPLE, comments: "a\n" })),
  }),
  breaking("FORMAT.md 6: An attached matrix is a .damn file.", "NOT_DAMN", {
    "attached-not-damn": mapped({
      ...FORMAT_EXAMPLE,
      attachments: [{ ...attached("a", FULL), content: Buffer.alloc(64) }],
    }),
  }),
  badData("6: An attached matrix keeps every rule.", {
    "attached-invalid": mapped({ ...FORMAT_EXAMPLE, attachments: [attached("a", square("2 3"))] }),
  }),
  badHeader("6: Attachments nest at most 4 deep.", { "attached-too-deep": mapped(nested(5)) }),
  badHeader("6: Names differ.", {
    "name-repeated": withFiles("a", "a"),
    "name-of-the-matrix": changed(withFiles("a"), { fileName: "a" }),
  }),
  badHeader("6: A name is a plain relative path.", {
    "name-empty": withFiles(""),
    "name-absolute": withFiles("/a"),
    "name-dot": withFiles("a/./b"),
    "name-parent": withFiles("../a"),
    "name-backslash": withFiles("a\\b"),
    "name-nul": withFiles("a\0"),
    "name-parent-of-the-matrix": withKeys({ fileName: "../a" }),
  }),
];

export function invalidFiles(): InvalidFile[] {
  return [container, header, matrix, parts, attachments].flatMap((rules) => rules().flat());
}
