import { changed } from "./container.js";
import {
  badData,
  badHeader,
  breaking,
  type InvalidFile,
  square,
  withFiles,
  withKeys,
  withOrder,
  withPartKeys,
  withSection,
} from "./faults.js";
import { BSR, COO, CSR, DENSE, mapped, type PartPlan, RUN } from "./mapped.js";
import { cellsWhere, type Matrix, matrixOf } from "./matrix.js";
import { at, attached, blocky, DENSE_ON_DIAGONAL, denseOf, FORMAT_EXAMPLE, nested, striped } from "./samples.js";
import { bitsOf, littleEndian } from "./values.js";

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
  badData("4.2: A dense skew-symmetric matrix has no diagonal entry.", {
    "dense-skew-diagonal": mapped(DENSE_ON_DIAGONAL),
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

export function invalidContents(): InvalidFile[] {
  return [...matrix(), ...parts(), ...attachments()].flat();
}
