// The caller's indices, checked, as the rows and columns of batches.
import type { Shape } from "../../core/kinds.js";
import { formatCount } from "../../core/text.js";
import { invalid, shown } from "./refusal.js";
import type { CsrInput, Numbers, Triplets } from "./types.js";

export interface Positions {
  count: number;
  /** Fills both arrays with the positions from entry `start` on. Calls must go through the entries in order. */
  read(start: number, rows: Int32Array, cols: Int32Array): void;
}

/** Returns the place of the first element that is no index below `limit`, or −1. */
function copyIndices(indices: Numbers, start: number, limit: number, target: Int32Array): number {
  for (let k = 0; k < target.length; k++) {
    const index = Number(indices[start + k] ?? Number.NaN);
    target[k] = index;
    if (target[k] !== index || index < 0 || index >= limit) return start + k;
  }
  return -1;
}

function indexReader(key: string, indices: Numbers, axis: 0 | 1, shape: Shape, name: string) {
  return (start: number, target: Int32Array): void => {
    const bad = copyIndices(indices, start, shape[axis], target);
    if (bad < 0) return;
    const allowed = `${formatCount(shape[axis])} ${axis === 0 ? "rows" : "columns"}`;
    throw invalid(
      name,
      `${key}[${bad}] is ${shown(indices[bad])}, which is not one of the ${allowed}. They count from 0.`,
    );
  };
}

export function csrPositions({ rowptr, colids }: CsrInput, shape: Shape, name: string): Positions {
  const [rowCount] = shape;
  if (rowptr?.length !== rowCount + 1) {
    throw invalid(name, `rowptr must have ${rowCount + 1} elements, one more than there are rows.`);
  }
  if (Number(rowptr[0]) !== 0 || Number(rowptr[rowCount]) !== colids?.length) {
    throw invalid(name, "rowptr must start at 0 and end at the length of colids.");
  }
  for (let row = 1; row <= rowCount; row++) {
    if (Number.isInteger(Number(rowptr[row])) && Number(rowptr[row]) >= Number(rowptr[row - 1])) continue;
    throw invalid(name, `rowptr[${row}] is ${rowptr[row]}. It must be a whole number, and not below the one before.`);
  }
  const readCols = indexReader("colids", colids, 1, shape, name);
  let row = 0;
  return {
    count: colids.length,
    read(start, rows, cols) {
      for (let k = 0; k < rows.length; k++) {
        while (rowptr[row + 1] <= start + k) row++;
        rows[k] = row;
      }
      readCols(start, cols);
    },
  };
}

export function tripletPositions(triplets: Triplets, shape: Shape, name: string): Positions {
  const [readRows, readCols] = (["rows", "cols"] as const).map((key, axis) => {
    const indices = triplets[key];
    if (typeof indices === "object" && Number.isInteger(indices?.length))
      return indexReader(key, indices, axis as 0 | 1, shape, name);
    throw invalid(name, `${key} must be an array or a typed array, with an index for each entry.`);
  });
  const [count, colCount] = [triplets.rows.length, triplets.cols.length];
  if (count !== colCount) {
    throw invalid(
      name,
      `rows has ${formatCount(count)} elements and cols has ${formatCount(colCount)}. Give one of each for every entry.`,
    );
  }
  return {
    count,
    read(start, rows, cols) {
      readRows(start, rows);
      readCols(start, cols);
    },
  };
}
