// SciPy's sparse formats. Each gives the positions of the items of "data", in the order in which that array has them.

import type { Shape } from "../../core/kinds.js";
import { formatCount, formatShape } from "../../core/text.js";
import { BATCH_ENTRIES } from "../../entries/batch.js";
import type { Workspace } from "../../host/node/workspace.js";
import { Pointers } from "../pointers.js";
import { batchSizes, densePositions, type Positions } from "../positions.js";
import type { NpzArchive } from "./archive.js";
import type { NpyArray } from "./npy.js";

export interface Sparse {
  archive: NpzArchive;
  shape: Shape;
  data: NpyArray;
  workspace: Workspace;
}

type Layout = (sparse: Sparse) => AsyncIterable<Positions>;

/** The row of a position that is padding, not an entry. */
export const PADDING = -1;

const MOST_DIAGONALS = 1 << 22;

export const LAYOUTS = new Map<string, Layout>([
  ["csr", (sparse) => compressed(sparse, sparse.shape, vectorLength(sparse.data))],
  ["csc", compressedColumns],
  ["coo", coordinates],
  ["bsr", blocks],
  ["dia", diagonals],
]);

async function* compressed(
  { archive, workspace }: Sparse,
  [height, width]: Shape,
  count: number,
  most = BATCH_ENTRIES,
): AsyncGenerator<Positions> {
  const indptr = expectShape(await archive.open("indptr"), [height + 1]);
  const pointers = new Pointers(0, workspace);
  for (const size of batchSizes(height + 1)) {
    const fault = pointers.append(await indptr.wholes(size));
    if (fault !== undefined) throw indptr.invalid(`${fault.problem}.`);
  }
  await indptr.finish();
  if (pointers.entries !== count) {
    throw indptr.invalid(
      `the pointers span ${formatCount(pointers.entries)} items, but data has ${formatCount(count)}.`,
    );
  }
  const indices = expectShape(await archive.open("indices"), [count]);
  for (const rows of pointers.owners(most)) {
    yield { rows, cols: checkIndices(await indices.wholes(rows.length), width, indices) };
  }
  await indices.finish();
  pointers.release();
}

async function* compressedColumns(sparse: Sparse): AsyncGenerator<Positions> {
  const [height, width] = sparse.shape;
  for await (const { rows, cols } of compressed(sparse, [width, height], vectorLength(sparse.data))) {
    yield { rows: cols, cols: rows };
  }
}

async function* coordinates({ archive, shape, data }: Sparse): AsyncGenerator<Positions> {
  const count = vectorLength(data);
  const together = archive.has("coords");
  const open = async (name: string) =>
    together ? expectShape(await archive.open("coords"), [2, count]) : expectShape(await archive.open(name), [count]);
  const rowArray = await open("row");
  const inPairs = together && rowArray.fortranOrder;
  const colArray = inPairs ? rowArray : await open("col");
  if (together && !inPairs) for (const size of batchSizes(count)) await colArray.wholes(size);
  for (const size of batchSizes(count)) {
    const [rows, cols] = inPairs
      ? unpair(await rowArray.wholes(2 * size))
      : [await rowArray.wholes(size), await colArray.wholes(size)];
    yield { rows: checkIndices(rows, shape[0], rowArray), cols: checkIndices(cols, shape[1], colArray) };
  }
  if (!together) await rowArray.finish();
  await colArray.finish();
}

function unpair(pairs: Float64Array): Float64Array[] {
  return [0, 1].map((side) => pairs.filter((_, at) => at % 2 === side));
}

async function* blocks(sparse: Sparse): AsyncGenerator<Positions> {
  const { shape, data } = sparse;
  const [count, height, width] = data.shape;
  if (data.shape.length !== 3 || shape[0] % height !== 0 || shape[1] % width !== 0) {
    throw data.invalid(`blocks of shape (${data.shape.join(", ")}) do not tile a ${formatShape(shape)} matrix.`);
  }
  const grid: Shape = [shape[0] / height, shape[1] / width];
  // In Fortran's order the same cell of every block comes together, so the blocks are gone through once for each.
  const [passes, cells] = data.fortranOrder && count > 0 ? [height * width, 1] : [1, height * width];
  for (let pass = 0; pass < passes; pass++) {
    for await (const corners of compressed(sparse, grid, count, Math.ceil(BATCH_ENTRIES / cells))) {
      let item = 0;
      for (const size of batchSizes(corners.rows.length * cells)) {
        const [rows, cols] = [new Int32Array(size), new Int32Array(size)];
        for (let k = 0; k < size; k++, item++) {
          const block = Math.floor(item / cells);
          const cell = data.fortranOrder ? (pass % height) * width + Math.floor(pass / height) : item % cells;
          rows[k] = corners.rows[block] * height + Math.floor(cell / width);
          cols[k] = corners.cols[block] * width + (cell % width);
        }
        yield { rows, cols };
      }
    }
  }
}

/** Item (d, j) of the data lies in column j of diagonal d. */
async function* diagonals({ archive, shape, data }: Sparse): AsyncGenerator<Positions> {
  const [count, length] = data.shape;
  if (data.shape.length !== 2 || count > MOST_DIAGONALS) {
    throw data.invalid(`this should be a table of up to ${formatCount(MOST_DIAGONALS)} diagonals.`);
  }
  const offsetArray = expectShape(await archive.open("offsets"), [count]);
  const offsets = await offsetArray.wholes(count);
  await offsetArray.finish();
  for (const { rows, cols } of densePositions([count, length], data.fortranOrder)) {
    for (let k = 0; k < rows.length; k++) {
      const row = cols[k] - offsets[rows[k]];
      rows[k] = row >= 0 && row < shape[0] && cols[k] >= 0 && cols[k] < shape[1] ? row : PADDING;
    }
    yield { rows, cols };
  }
}

function vectorLength(array: NpyArray): number {
  return expectShape(array, [array.length]).length;
}

function expectShape(array: NpyArray, shape: number[]): NpyArray {
  if (array.shape.join() === shape.join()) return array;
  throw array.invalid(`the shape is (${array.shape.join(", ")}), but the matrix needs (${shape.join(", ")}).`);
}

function checkIndices(indices: Float64Array, bound: number, array: NpyArray): Int32Array {
  for (const index of indices) {
    if (index < 0 || index >= bound)
      throw array.invalid(`index ${index} is outside a dimension of ${formatCount(bound)}.`);
  }
  return new Int32Array(indices);
}
