import { bytesOf, readBytes, viewAs } from "../../core/bytes.js";
import { type Batch, BatchBuffer, lowerBound, sliceBatch } from "../../entries/batch.js";
import type { Block } from "../../host/node/block.js";
import type { Workspace } from "../../host/node/workspace.js";
import { EntryList } from "../../matrix/entry-list.js";
import type { Matrix } from "../../matrix/matrix.js";
import { sortEntries, sortedBatches } from "../../matrix/sort.js";
import { viewBlock, type WorkArrays } from "../../matrix/work-array.js";
import { blockEdges, isKnownSymmetric, mergeNeighbours, PAST_EVERY_VERTEX } from "./edges.js";

/** An undirected graph. The neighbours of v, ascending, are those from `starts[v]` to `starts[v + 1]` − 1. */
export interface Graph {
  size: number;
  starts: Float64Array;
  /** The neighbours as int32. */
  block: Block;
  /** The same as an array, unless they are on disk and cannot be mapped. */
  neighbours: Int32Array | undefined;
}

/** The sorted edges from the blocks of the rows to those of the columns, which count from `colBase`. */
async function edgesBetweenBlocks(
  entries: EntryList,
  blockSize: number,
  colBase: number,
  size: number,
  workspace: Workspace,
): Promise<EntryList> {
  const edges = new EntryList("pattern", workspace);
  const buffer = new BatchBuffer("pattern");
  let done = 0;
  for (const batch of entries.patterns()) {
    const room = buffer.take(batch.rows.length);
    edges.append(room, 0, blockEdges(batch, blockSize, colBase, room));
    done += batch.rows.length;
    await workspace.step("building the graph", done, entries.count);
  }
  buffer.release();
  return sortEntries(edges, size, workspace);
}

/** Cuts two sorted streams into pairs of batches that cover the same rows. */
async function* sameRows(first: Generator<Batch>, second: AsyncGenerator<Batch>): AsyncGenerator<[Batch, Batch]> {
  const none = { rows: new Int32Array(0), cols: new Int32Array(0), values: new Uint32Array(0) };
  const lastRow = ({ rows }: Batch): number => rows.at(-1) ?? PAST_EVERY_VERTEX;
  for (let [a, b]: Batch[] = [none, none]; ; ) {
    if (a.rows.length === 0) a = first.next().value ?? none;
    if (b.rows.length === 0) b = (await second.next()).value ?? none;
    if (a === none && b === none) return;
    const stop = Math.min(lastRow(a), lastRow(b)) + 1;
    const [inA, inB] = [lowerBound(a.rows, stop), lowerBound(b.rows, stop)];
    yield [sliceBatch(a, 0, inA), sliceBatch(b, 0, inB)];
    [a, b] = [sliceBatch(a, inA, a.rows.length), sliceBatch(b, inB, b.rows.length)];
  }
}

/**
 * The graph of the pattern of A + Aᵀ, with a vertex for each `blockSize` rows. The values play no part, since those of
 * a skew matrix would cancel. A rectangular matrix gives its bipartite graph: the rows, then the columns.
 */
export async function graphOf(
  { shape: [rowCount, colCount], symmetry, entries }: Pick<Matrix, "shape" | "symmetry" | "entries">,
  blockSize: number,
  arrays: WorkArrays,
  workspace: Workspace,
): Promise<Graph> {
  const colBase = rowCount === colCount ? 0 : Math.ceil(rowCount / blockSize);
  const size = colBase + Math.ceil(colCount / blockSize);
  const isPlain = blockSize === 1 && colBase === 0;
  const edges = isPlain ? entries : await edgesBetweenBlocks(entries, blockSize, colBase, size, workspace);
  const reversed = new EntryList("pattern", workspace);
  const isSymmetric = isPlain && symmetry === "general" && (await isKnownSymmetric(edges, workspace));
  for (const { rows, cols, values } of isSymmetric ? [] : edges.patterns()) {
    reversed.append({ rows: cols, cols: rows, values });
    await workspace.step("building the graph", reversed.count, edges.count);
  }

  const starts = arrays.create(Float64Array, size + 1);
  const block = workspace.allocate(4 * (edges.count + reversed.count), "random");
  const buffer = new BatchBuffer("pattern");
  let written = 0;
  for await (const [a, b] of sameRows(edges.patterns(), sortedBatches(reversed, size, workspace))) {
    const merged = buffer.take(a.rows.length + b.rows.length).rows;
    const neighbours = bytesOf(merged.subarray(0, mergeNeighbours(a, b, merged, starts)));
    block.write(neighbours, written);
    written += neighbours.length;
  }
  buffer.release();
  if (!isPlain) edges.release();
  for (let vertex = 0; vertex < size; vertex++) starts[vertex + 1] += starts[vertex];
  return { size, starts, block, neighbours: viewBlock(Int32Array, { ...block, byteLength: written }) };
}

export function degreeOf({ starts }: Graph, vertex: number): number {
  return starts[vertex + 1] - starts[vertex];
}

export function neighboursOf({ starts, block, neighbours }: Graph, vertex: number): Int32Array {
  const [start, stop] = [starts[vertex], starts[vertex + 1]];
  return neighbours?.subarray(start, stop) ?? viewAs(Int32Array, readBytes(block, 4 * start, 4 * (stop - start)));
}
