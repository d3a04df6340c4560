import { nativeOr } from "../core/native.js";
import type { Batch } from "../entries/batch.js";
import type { Workspace } from "../host/node/workspace.js";

/** Whether each position is at least `leastStep` after the one before, by row and then column. */
const rises = nativeOr("rises", ({ rows, cols }: Batch, leastStep: 0 | 1, _threads: number): boolean => {
  let k = 1;
  while (k < rows.length && (rows[k] - rows[k - 1] || cols[k] - cols[k - 1]) >= leastStep) k++;
  return k >= rows.length;
});

/** Whether the entries are sorted by row and then column. Most that are not show it in their first batch. */
export async function isSorted(
  batches: Iterable<Batch>,
  { repeats }: { repeats: boolean },
  workspace: Workspace,
): Promise<boolean> {
  const leastStep = repeats ? 0 : 1;
  let [row, col] = [0, -1];
  for (const batch of batches) {
    const { rows, cols } = batch;
    if ((rows[0] - row || cols[0] - col) < leastStep || !rises(batch, leastStep, workspace.threads)) return false;
    [row, col] = [rows[rows.length - 1], cols[cols.length - 1]];
    await workspace.step("sorting", 0);
  }
  return true;
}
