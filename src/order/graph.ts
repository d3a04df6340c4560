import { type Batch, BatchBuffer, sliceBatch } from "../matrix/batch.js";
import { EntryList } from "../matrix/entry-list.js";
import type { Matrix } from "../matrix/matrix.js";
import { sortedBatches } from "../matrix/sort.js";
import { viewBlock, type WorkArrays } from "../matrix/work-array.js";
import type { Block } from "../support/block.js";
import { bytesOf } from "../support/bytes.js";
import type { Workspace } from "../support/workspace.js";

/** An undirected graph. The neighbours of v, ascending, are those from `starts[v]` to `starts[v + 1]` − 1. */
export interface Graph {
  size: number;
  starts: Float64Array;
  /** The neighbours as int32. */
  block: Block;
  /** The same as an array, unless they are on disk and cannot be mapped. */
  neighbours: Int32Array | undefined;
}

const RECENT_COLUMNS = 4096;

/** An edge between the blocks of each entry. Most repeats are dropped here, which spares sorting them. */
function blockEdges({ rows, cols }: Batch, blockSize: number, colBase: number, edges: Batch): Batch {
  const [recentRow, recentCol] = [new Int32Array(RECENT_COLUMNS).fill(-1), new Int32Array(RECENT_COLUMNS)];
  let count = 0;
  for (let k = 0; k < rows.length; k++) {
    const row = (rows[k] / blockSize) | 0;
    const col = ((cols[k] / blockSize) | 0) + colBase;
    const slot = col & (RECENT_COLUMNS - 1);
    if (recentRow[slot] === row && recentCol[slot] === col) continue;
    edges.rows[count] = recentRow[slot] = row;
    edges.cols[count++] = recentCol[slot] = col;
  }
  return sliceBatch(edges, 0, count);
}

/** Moves the columns of a sorted batch to its front, without loops and repeats, and counts them at `degrees[row + 1]`. */
function keepNeighbours({ rows, cols }: Batch, degrees: Float64Array): Int32Array {
  let count = 0;
  for (let k = 0; k < rows.length; ) {
    const row = rows[k];
    const before = count;
    for (let last = -1; k < rows.length && rows[k] === row; k++) {
      if (cols[k] !== last && cols[k] !== row) cols[count++] = last = cols[k];
    }
    degrees[row + 1] = count - before;
  }
  return cols.subarray(0, count);
}

/**
 * The graph of the pattern of A + Aᵀ, with a vertex for each `blockSize` rows. The values play no part, since those of
 * a skew matrix would cancel. A rectangular matrix gives its bipartite graph: the rows, then the columns.
 */
export async function graphOf(
  { shape: [rowCount, colCount], entries }: Pick<Matrix, "shape" | "entries">,
  blockSize: number,
  arrays: WorkArrays,
  workspace: Workspace,
): Promise<Graph> {
  const colBase = rowCount === colCount ? 0 : Math.ceil(rowCount / blockSize);
  const size = colBase + Math.ceil(colCount / blockSize);
  const edges = new EntryList("pattern", workspace);
  const buffer = new BatchBuffer("pattern");
  let done = 0;
  for (const batch of entries.patterns()) {
    const isPlain = blockSize === 1 && colBase === 0;
    const { rows, cols, values } = isPlain
      ? batch
      : blockEdges(batch, blockSize, colBase, buffer.take(batch.rows.length));
    edges.append({ rows, cols, values });
    edges.append({ rows: cols, cols: rows, values });
    done += batch.rows.length;
    await workspace.step("building the graph", done, entries.count);
  }
  buffer.release();

  const starts = arrays.create(Float64Array, size + 1);
  const block = workspace.allocate(4 * edges.count, "random");
  let written = 0;
  for await (const batch of sortedBatches(edges, size, workspace)) {
    const neighbours = bytesOf(keepNeighbours(batch, starts));
    block.write(neighbours, written);
    written += neighbours.length;
  }
  for (let vertex = 0; vertex < size; vertex++) starts[vertex + 1] += starts[vertex];
  return { size, starts, block, neighbours: viewBlock(Int32Array, { ...block, byteLength: written }) };
}

export function degreeOf({ starts }: Graph, vertex: number): number {
  return starts[vertex + 1] - starts[vertex];
}
