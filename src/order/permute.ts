import type { Batch } from "../matrix/batch.js";
import type { EntryList } from "../matrix/entry-list.js";
import type { Symmetry } from "../matrix/kinds.js";
import type { Numbering } from "../matrix/profile.js";
import { sortEntries } from "../matrix/sort.js";
import { foldToLower, mirrorOf } from "../matrix/triangles.js";
import { nativeOr } from "../native/addon.js";
import type { Workspace } from "../work/workspace.js";

/** The numbering that undoes `order`. `create` makes the room for it. */
export function invert(order: Numbering, create: (length: number) => Int32Array): Numbering {
  const inverseOf = (indices: Int32Array): Int32Array => {
    const inverse = create(indices.length);
    for (let k = 0; k < indices.length; k++) inverse[indices[k]] = k;
    return inverse;
  };
  const rows = inverseOf(order.rows);
  return { rows, cols: order.cols === order.rows ? rows : inverseOf(order.cols) };
}

/** Replaces each index by its element of `renamed`. */
export const rename = nativeOr("rename", ({ rows, cols }: Batch, renamed: Numbering, _threads?: number): void => {
  const { rows: newRows, cols: newCols } = renamed;
  for (let k = 0; k < rows.length; k++) {
    rows[k] = newRows[rows[k]];
    cols[k] = newCols[cols[k]];
  }
});

/** Empties `entries` into a sorted list under the indices in `renamed`, still of the lower triangle. */
export async function permute(
  entries: EntryList,
  symmetry: Symmetry,
  renamed: Numbering,
  workspace: Workspace,
): Promise<EntryList> {
  let done = 0;
  for (const batch of entries.edit()) {
    rename(batch, renamed, workspace.threads);
    if (symmetry !== "general") foldToLower(batch, mirrorOf(symmetry, entries.field));
    done += batch.rows.length;
    await workspace.step("permuting", done, entries.count);
  }
  return sortEntries(entries, renamed.rows.length, workspace);
}

/** An order as a file holds it: the rows, and after them the columns of a rectangular matrix. */
export function orderIndices({ rows, cols }: Numbering): Int32Array {
  if (rows === cols) return rows;
  const indices = new Int32Array(rows.length + cols.length);
  indices.set(rows);
  indices.set(cols, rows.length);
  return indices;
}
