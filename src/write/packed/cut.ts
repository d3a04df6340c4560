// Where one group ends and the next begins. This depends on the entries alone, never on how they are batched.

import { discard } from "../../core/bytes.js";
import { allocateBatch, type Batch, copyBatch, lowerBound, sliceBatch } from "../../entries/batch.js";
import type { EntryList } from "../../matrix/entry-list.js";
import { GROUP_LIMIT } from "../../read/packed/group-index.js";

/** Larger groups pack better, but one must fit the smallest memory budget while it is filtered. */
export const GROUP_ENTRIES = 1 << 20;

/** Yields groups of about equal size and at most `most` entries. Each is the caller's to keep. */
export function* cutGroups(entries: EntryList, most: number): Generator<Batch> {
  // The slack lets groups end where rows do without leaving a small group at the end.
  const even = Math.ceil(entries.count / Math.ceil(entries.count / most));
  const capacity = Math.min(most, even + (even >> 4));
  const pending = allocateBatch(capacity || 0, entries.field);
  let filled = 0;
  const takeGroup = (count: number): Batch => {
    const group = allocateBatch(count, entries.field);
    copyBatch(sliceBatch(pending, 0, count), group, 0);
    copyBatch(sliceBatch(pending, count, filled), pending, 0);
    filled -= count;
    return group;
  };
  for (const batch of entries.batches()) {
    for (let done = 0; done < batch.rows.length; ) {
      const row = batch.rows[done];
      if (filled > 0 && row - pending.rows[0] >= GROUP_LIMIT) yield takeGroup(filled);
      if (filled === capacity) yield takeGroup(lowerBound(pending.rows, row) || filled);
      const rowLimit = (filled > 0 ? pending.rows[0] : row) + GROUP_LIMIT;
      const stop = Math.min(done + capacity - filled, lowerBound(batch.rows, rowLimit));
      copyBatch(sliceBatch(batch, done, stop), pending, filled);
      filled += stop - done;
      done = stop;
    }
  }
  if (filled > 0) yield takeGroup(filled);
  discard(pending.rows);
}
