import type { Task } from "../core/task.js";
import type { Batch } from "../entries/batch.js";
import type { DensityGrid } from "./grid.js";

/** Adds every batch to every grid, in one pass. Progress is counted in rows, of which there are `rowCount`. */
export async function fillGrids(
  grids: DensityGrid[],
  batches: Iterable<Batch>,
  rowCount: number,
  task: Task,
): Promise<void> {
  for (const batch of batches) {
    for (const grid of grids) grid.add(batch);
    await task.step("drawing", batch.rows[0] ?? 0, rowCount);
  }
}
