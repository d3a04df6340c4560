import { type Batch, BatchBuffer, pickEntries } from "../entries/batch.js";
import { type Mirror, mirrorOf } from "../entries/mirror.js";
import type { Workspace } from "../host/node/workspace.js";
import { EntryList } from "./entry-list.js";
import type { Matrix } from "./matrix.js";
import { sortEntries } from "./sort.js";

/** The mirror images of a batch's entries off the diagonal. */
function mirroredBatch(batch: Batch, mirror: Mirror | undefined, buffer: BatchBuffer): Batch {
  const { rows, cols } = batch;
  const picks = new Int32Array(rows.length);
  let count = 0;
  for (let k = 0; k < rows.length; k++) {
    if (rows[k] !== cols[k]) picks[count++] = k;
  }
  const mirrored = buffer.take(count);
  pickEntries({ rows: cols, cols: rows, values: batch.values }, picks.subarray(0, count), mirrored);
  if (mirror !== undefined) for (let k = 0; k < count; k++) mirror(mirrored.values, k);
  return mirrored;
}

/** A sorted copy of all entries of a matrix. */
export async function bothTriangles(
  { shape, symmetry, entries }: Pick<Matrix, "shape" | "symmetry" | "entries">,
  workspace: Workspace,
): Promise<EntryList> {
  const all = new EntryList(entries.field, workspace);
  const buffer = new BatchBuffer(entries.field);
  let done = 0;
  for (const batch of entries.batches()) {
    all.append(batch);
    if (symmetry !== "general") all.append(mirroredBatch(batch, mirrorOf(symmetry, entries.field), buffer));
    done += batch.rows.length;
    await workspace.step("mirroring", done, entries.count);
  }
  buffer.release();
  return symmetry === "general" ? all : sortEntries(all, shape[0], workspace);
}
