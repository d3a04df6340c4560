// One row group: its walk, its pattern and its values.

import { uninitialised, viewAs } from "../../core/bytes.js";
import type { ScalarType } from "../../core/kinds.js";
import type { Batch } from "../../entries/batch.js";
import { type Draft, join, type Trial } from "../../write/packed/draft.js";
import type { Strategy } from "../../write/packed/filters/choices.js";
import { type Cells, draftPattern } from "../../write/packed/filters/pattern.js";
import { draftValues } from "../../write/packed/filters/values.js";
import { arrange, type Walk } from "../../write/packed/filters/walk.js";
import type { Source } from "./frames.js";
import type { Extent } from "./group-index.js";
import { componentOf, fromSignMagnitude, toSignMagnitude } from "./magnitudes.js";
import { draftNumbers } from "./numbers.js";
import { readValues, type Table } from "./read-values.js";
import { readEntries } from "./read-walk.js";

/** The share of the entries whose mirror image is in the group too. */
export function pairedShare(_: Trial, entries: Cells): number {
  return (2 * arrange(entries, { byColumns: false, folded: true }).pairs) / entries.rows.length;
}

/** The first half of a group. */
export function draftPositions(trial: Trial, entries: Cells, walk: Walk): Draft {
  const { cells, sides } = arrange(entries, walk);
  const pattern = draftPattern(cells, walk.byColumns, trial);
  return join(Number(walk.byColumns), Number(walk.folded), pattern, draftNumbers(sides, trial));
}

/** The second half of a group. */
export function draftContent(
  trial: Trial,
  group: Batch,
  scalarType: ScalarType,
  walk: Walk,
  strategy: Strategy,
): Draft {
  const { order, pairs } = arrange(group, walk);
  const component = componentOf(scalarType);
  const drafts = Array.from({ length: component.count }, (_, half) => {
    const words = new Uint32Array(2 * order.length);
    for (let at = 0; at < order.length; at++) {
      const from = 2 * (order[at] * component.count + half);
      words[2 * at] = group.values[from];
      words[2 * at + 1] = group.values[from + 1];
    }
    return draftValues(toSignMagnitude(words, component), component, pairs, strategy, trial);
  });
  return join(...drafts);
}

export function readGroup(source: Source, extent: Extent, scalarType: ScalarType): Batch {
  const { rows, cols, valueAt } = readEntries(source, extent);
  const component = componentOf(scalarType);
  const words = viewAs(Int32Array, uninitialised(8 * component.count * extent.count));
  for (let half = 0; half < component.count; half++) {
    spellValues(readValues(source, extent.count, component), valueAt, words.subarray(2 * half), 2 * component.count);
  }
  const values = viewAs(Uint32Array, words);
  return { rows, cols, values: component.count === 0 ? values : fromSignMagnitude(values, component) };
}

/** Writes the sign and magnitude of each entry's value, `stride` words apart. */
function spellValues(
  { magnitudes, references }: Table,
  valueAt: Int32Array | undefined,
  words: Int32Array,
  stride: number,
): void {
  for (let at = 0, to = 0; at < references.length; at++, to += stride) {
    const reference = references[valueAt === undefined ? at : valueAt[at]];
    words[to] = magnitudes[reference & ~1];
    words[to + 1] = magnitudes[reference | 1] | (reference << 31);
  }
}
