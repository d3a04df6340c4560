import { SCALAR_TYPES } from "../core/kinds.js";
import type { Task } from "../core/task.js";
import type { Batch } from "../entries/batch.js";
import { addToSpread, emptySpread } from "../entries/spread.js";
import { wholeStrips } from "../entries/strips.js";
import type { StoredMatrix } from "./stored-matrix.js";

// Each packed group that is being decoded takes memory outside the budget.
const MOST_GROUPS_AT_ONCE = 4;

/** Reads and checks every stored entry, and lends each batch to `take`. */
export async function readEveryEntry(stored: StoredMatrix, task: Task, take?: (batch: Batch) => void): Promise<void> {
  const { shape, scalarType, originalBandwidth, compression } = stored.header;
  const order = stored.order() ?? undefined;
  const threads = Math.min(task.threads, compression === null ? Infinity : MOST_GROUPS_AT_ONCE);
  const original = emptySpread();
  for (const batch of wholeStrips(
    stored.batches(0, shape[0], { threads, lend: true }),
    SCALAR_TYPES[scalarType].field,
    1,
  )) {
    addToSpread(original, batch, order, task.threads);
    take?.(batch);
    await task.step("reading", batch.rows[batch.rows.length - 1], shape[0]);
  }
  if (original.bandwidth !== originalBandwidth) {
    const problem = `it gives an original bandwidth of ${originalBandwidth}, and the entries have ${original.bandwidth}`;
    throw stored.container.invalid("header", problem);
  }
}

/** Checks every byte of a file and of its attachments against every rule of the format. */
export async function checkAll(stored: StoredMatrix, task: Task): Promise<void> {
  await stored.container.checkBytes(task);
  await readEveryEntry(stored, task);
  stored.comments();
  for (const { name, kind } of stored.header.attachments ?? []) {
    if (kind === "matrix") await checkAll(await stored.attachmentMatrix(name), task);
    else for (const _ of stored.attachmentBytes(name).chunks()) await task.step("checking", 0);
  }
}
