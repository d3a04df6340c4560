// Valid and invalid files with da-slice parts (FORMAT.md 5.1).
import { changed } from "./container.js";
import { badData, badHeader, type InvalidFile, square, withSection } from "./faults.js";
import { BSR, COO, CSR, mapped, SLICE } from "./mapped.js";
import { cellsWhere, type GivenEntry, type Matrix, matrixOf } from "./matrix.js";
import { at, blocky, columnOf, EXTREMES, SLICE_EXAMPLE, SYMMETRIC_KINDS, triangle } from "./samples.js";
import { inParts, nameOf, type ValidFile } from "./valid.js";
import { littleEndian } from "./values.js";

/** A lower triangle whose diagonal entries end heads in some rows and tails in others, and are missing from a few. */
function unevenTriangle({ symmetry, scalarType }: Pick<Matrix, "symmetry" | "scalarType">): Matrix {
  const cells = cellsWhere([11, 11], (i, j) => (j === i ? i % 4 !== 3 : j < i && (i + j * j) % 3 !== 0));
  const diagonal = { general: [], symmetric: [], "skew-symmetric": [0, 0], hermitian: [3, 0] }[symmetry];
  const entries = cells.map(([i, j]): GivenEntry => (i === j ? [i, j, ...diagonal] : [i, j]));
  return matrixOf([11, 11], entries, { symmetry, scalarType });
}

/** Four windows. The second is empty, and the last has six rows. */
function severalWindows(keys: Partial<Matrix>): Matrix {
  const lengthOf = (row: number): number => {
    if (row >= 240 && row < 480) return 0;
    return row % 240 < 7 || row % 240 > 232 ? 1 + ((row * row) % 7) : Number(row % 11 === 0);
  };
  const cells = cellsWhere([726, 726], (i, j) => j <= i && (i - j) % 3 === 0 && (i - j) / 3 < lengthOf(i));
  return matrixOf([726, 726], cells, keys);
}

export function* validSlices(): Generator<ValidFile> {
  yield inParts("slice-example", "The example of FORMAT.md 5.1.", SLICE_EXAMPLE, SLICE);
  for (const [indexWidth, pointerWidth] of [
    [8, 16],
    [16, 32],
    [32, 64],
  ]) {
    const about = `Slices with offsets of ${indexWidth} bits and pointers of ${pointerWidth}.`;
    const matrix = unevenTriangle({ symmetry: "general", scalarType: "float32" });
    yield inParts(`slice-${indexWidth}-${pointerWidth}`, about, matrix, { ...SLICE, indexWidth, pointerWidth });
  }
  for (const type of Object.keys(EXTREMES) as Matrix["scalarType"][]) {
    yield inParts(`slice-${nameOf(type)}`, `The extremes of ${type} in slices.`, columnOf(EXTREMES[type], type), SLICE);
  }
  for (const [symmetry, scalarType] of SYMMETRIC_KINDS) {
    const about = `Slices in one triangle of a ${symmetry} matrix of ${scalarType}.`;
    yield inParts(`slice-${symmetry}-${nameOf(scalarType)}`, about, unevenTriangle({ symmetry, scalarType }), SLICE);
  }
  const wide = { ...SLICE, pointerWidth: 16 };
  const windows = "Four windows, of which one is empty and the last is short.";
  yield inParts("slice-windows", windows, severalWindows({ scalarType: "int16" }), wide);
  yield inParts("slice-windows-symmetric", windows, severalWindows({ symmetry: "symmetric" }), wide);
  const long = cellsWhere([6, 131], (i, j) => j < [128, 2, 131, 128, 129, 1][i]);
  yield inParts("slice-long-rows", "Long rows, two of one length.", matrixOf([6, 131], long), wide);
  yield inParts("slice-three-rows", "Too few rows for a head.", square("0 0, 1 0, 1 2, 2 1"), SLICE);
  yield inParts("slice-no-entries", "Slices without entries.", matrixOf([5, 2], []), SLICE);
  yield inParts("slice-no-rows", "No window.", matrixOf([0, 3], []), SLICE);
  const oblong = { ...SLICE_EXAMPLE, permutation: [5, 0, 3, 1, 4, 2, 1, 2, 0, 4, 3] };
  yield inParts("slice-permuted", "Slices of a permuted matrix.", oblong, SLICE);
  const near = { ...SLICE, only: ({ row, col }: { row: number; col: number }) => row - col < 4 };
  const far = { ...SLICE, indexWidth: 32 };
  const symmetric = unevenTriangle({ symmetry: "symmetric", scalarType: "float64" });
  yield inParts("slice-near-and-far", "Two parts of slices that share rows.", symmetric, near, far);
  yield inParts("slice-beside-blocks", "Slices hold what blocks leave.", blocky(3), { ...BSR, blockSize: 3 }, SLICE);
}

const EXAMPLE = mapped(SLICE_EXAMPLE, SLICE);

/** The example with another offset in one item. Items 0 to 7 are heads, and 8 to 11 tails. */
function withOffset(item: number, offset: number) {
  return withSection("a.offsets", [...EXAMPLE.sections["a.offsets"]].with(item, littleEndian(8, [offset])[0]), EXAMPLE);
}

const inFourRows = (entries: string, keys: Partial<Matrix>) => mapped(matrixOf([4, 4], at(entries), keys), SLICE);

/** The example with one entry stored again, in a part before the slices. */
function withRepeated(index: number) {
  const copy = { ...SLICE_EXAMPLE.stored[index] };
  const matrix = { ...SLICE_EXAMPLE, stored: [...SLICE_EXAMPLE.stored, copy] };
  return mapped(matrix, { ...COO, only: (entry) => entry === copy }, SLICE);
}

export function invalidSlices(): InvalidFile[] {
  const skew = { symmetry: "skew-symmetric" } as const;
  return [
    badHeader("2: features holds the layout of every part.", {
      "features-without-slices": changed(EXAMPLE, { features: ["da-csr"] }),
    }),
    badHeader("2: The header matches the schema.", {
      "slices-without-pointers": mapped(triangle("symmetric", "int8"), { ...SLICE, keys: { pointers: undefined } }),
    }),
    badData("5: Pointers start at 0, never fall, and end at count.", {
      "pointers-start-slices": withSection("a.pointers", [1, 2, 3, 7, 7, 10, 12], EXAMPLE),
      "pointers-fall-slices": withSection("a.pointers", [0, 2, 7, 3, 7, 10, 12], EXAMPLE),
      "pointers-end-late-slices": withSection("a.pointers", [0, 2, 3, 7, 7, 10, 255], EXAMPLE),
    }),
    badData("5.1: The offsets of a row rise strictly.", {
      "offsets-repeat-in-head": withOffset(4, -2),
      "offsets-fall-from-head-to-tail": withOffset(10, -3),
      "offsets-repeat-in-tail": withOffset(9, 1),
      "offsets-in-order-of-rows": mapped(SLICE_EXAMPLE, { ...CSR, keys: { layout: "da-slice" } }, SLICE),
    }),
    badData("5: Every position lies inside the matrix.", {
      "outside-left-head": withOffset(2, -1),
      "outside-right-head": withOffset(7, 0),
      "outside-right-tail": withOffset(10, 1),
      "outside-left-tail": withOffset(11, -2),
    }),
    badData("5: No two parts store the same position.", {
      "parts-overlap-head": withRepeated(4),
      "parts-overlap-tail": withRepeated(6),
    }),
    badData("4.2: A stored entry lies in the lower triangle.", {
      "upper-entry-head": inFourRows("0 0, 1 2, 2 0, 3 3", { symmetry: "symmetric" }),
      "upper-entry-tail": inFourRows("0 0, 1 0, 1 2, 2 0, 3 3", { symmetry: "symmetric" }),
    }),
    badData("4.2: A skew-symmetric diagonal is zero.", {
      "skew-diagonal-head": inFourRows("0 0 0, 1 0, 2 2 1, 3 1", skew),
      "skew-diagonal-tail": inFourRows("0 0 0, 1 0, 2 1, 2 2 1, 3 1", skew),
    }),
    badData("4.2: A skew-symmetric integer is not the lowest.", {
      "skew-lowest-integer-slices": inFourRows("0 0 0, 1 0, 2 0 -128, 3 1", { ...skew, scalarType: "int8" }),
    }),
    badData("4.2: A Hermitian diagonal is real.", {
      "hermitian-diagonal-slices": inFourRows("0 0 1 0, 1 0, 2 2 1 1, 3 1", {
        symmetry: "hermitian",
        scalarType: "complex[float32]",
      }),
    }),
  ].flat();
}
