// The order in which a group's entries are coded. Folding lays the upper triangle on the lower one, so that an entry
// and its mirror image share one cell and their values lie a fixed distance apart.
import { type Cells, LOWER, PAIR, UPPER } from "../../../read/packed/codes.js";

export interface Walk {
  byColumns: boolean;
  folded: boolean;
}

export interface Arrangement {
  cells: Cells;
  /** One for each folded cell off the diagonal. */
  sides: Uint32Array;
  /** The entry that each value belongs to: those alone in their cell, then the lower and the upper ones of the pairs. */
  order: Int32Array;
  pairs: number;
}

const DIGIT_BITS = 16;

/** Sorts `order` by the keys that it points to, and keeps the order of equal ones. */
function sortBy(keys: Int32Array, order: Int32Array): Int32Array {
  let [lowest, highest] = [keys[0], keys[0]];
  for (let at = 0; at < keys.length; at++) {
    lowest = Math.min(lowest, keys[at]);
    highest = Math.max(highest, keys[at]);
  }
  const mask = (1 << DIGIT_BITS) - 1;
  let sorted = order;
  for (let shift = 0; highest - lowest >= 2 ** shift; shift += DIGIT_BITS) {
    const next = new Int32Array(Math.min(mask, (highest - lowest) >> shift) + 2);
    for (let at = 0; at < keys.length; at++) next[(((keys[at] - lowest) >> shift) & mask) + 1]++;
    for (let digit = 1; digit < next.length; digit++) next[digit] += next[digit - 1];
    const unsorted = sorted;
    sorted = new Int32Array(order.length);
    for (let at = 0; at < keys.length; at++) {
      sorted[next[((keys[unsorted[at]] - lowest) >> shift) & mask]++] = unsorted[at];
    }
  }
  return sorted;
}

function pick(array: Int32Array, order: Int32Array): Int32Array {
  const picked = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) picked[at] = array[order[at]];
  return picked;
}

/** `entries` are sorted by row and then column. */
export function arrange(entries: Cells, { byColumns, folded }: Walk): Arrangement {
  const given = new Int32Array(entries.rows.length);
  for (let at = 0; at < given.length; at++) given[at] = at;
  if (folded) return fold(entries, byColumns, given);
  const order = byColumns ? sortBy(entries.cols, given) : given;
  const cells = byColumns ? { rows: pick(entries.rows, order), cols: pick(entries.cols, order) } : entries;
  return { cells, sides: new Uint32Array(0), order, pairs: 0 };
}

function fold({ rows, cols }: Cells, byColumns: boolean, given: Int32Array): Arrangement {
  const count = rows.length;
  const [high, low] = [new Int32Array(count), new Int32Array(count)];
  for (let at = 0; at < count; at++) {
    high[at] = Math.max(rows[at], cols[at]);
    low[at] = Math.min(rows[at], cols[at]);
  }
  const walked = byColumns ? sortBy(low, sortBy(high, given)) : sortBy(high, sortBy(low, given));
  // The sorts are stable, so the upper entry of a pair comes directly before the lower one.
  const startsPair = (at: number): boolean =>
    at + 1 < count && high[walked[at]] === high[walked[at + 1]] && low[walked[at]] === low[walked[at + 1]];
  let pairs = 0;
  for (let at = 0; at < count; at++) if (startsPair(at)) pairs++;
  const cells = { rows: new Int32Array(count - pairs), cols: new Int32Array(count - pairs) };
  const sides = new Uint32Array(count - pairs);
  const order = new Int32Array(count);
  let sideCount = 0;
  for (let at = 0, cell = 0, single = 0, paired = count - 2 * pairs; at < count; at++, cell++) {
    const entry = walked[at];
    cells.rows[cell] = high[entry];
    cells.cols[cell] = low[entry];
    if (startsPair(at)) {
      sides[sideCount++] = PAIR;
      order[paired + pairs] = entry;
      order[paired++] = walked[++at];
    } else {
      if (rows[entry] !== cols[entry]) sides[sideCount++] = rows[entry] > cols[entry] ? LOWER : UPPER;
      order[single++] = entry;
    }
  }
  return { cells, sides: sides.subarray(0, sideCount), order, pairs };
}
