// One row group: its walk, its pattern and its values.
import type { Batch } from "../matrix/batch.js";
import type { ScalarType } from "../matrix/kinds.js";
import { uninitialised, viewAs } from "../support/bytes.js";
import { type Draft, join, type Trial } from "./draft.js";
import type { Strategy } from "./filters/choices.js";
import { componentOf, fromSignMagnitude, toSignMagnitude } from "./filters/magnitudes.js";
import { draftNumbers, readNumbers } from "./filters/numbers.js";
import { type Cells, draftPattern, readPattern } from "./filters/pattern.js";
import { draftValues, readValues } from "./filters/values.js";
import { arrange, countSides, sortCells, type Walk } from "./filters/walk.js";
import type { Source } from "./frames.js";
import type { Extent } from "./group-index.js";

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
  const { cursor } = source;
  const byColumns = cursor.flag("by columns");
  const folded = cursor.flag("folded");
  const cells = readPattern(source, byColumns, extent.count);
  const sides = folded ? readNumbers(source, countSides(cells, cursor.invalid)) : undefined;
  const { rows, cols, valueAt } = sortCells(cells, sides, byColumns, extent, cursor.invalid);
  return { rows, cols, values: readContent(source, extent.count, scalarType, valueAt) };
}

/** The words of a batch. `valueAt` gives the place of each value in the coded lists. */
export function readContent(source: Source, count: number, scalarType: ScalarType, valueAt?: Int32Array): Uint32Array {
  const component = componentOf(scalarType);
  const stride = 2 * component.count;
  const words = viewAs(Uint32Array, uninitialised(4 * stride * count));
  for (let half = 0; half < component.count; half++) {
    const { magnitudes, references } = readValues(source, count, component);
    for (let at = 0, to = 2 * half; at < references.length; at++, to += stride) {
      const reference = references[valueAt === undefined ? at : valueAt[at]];
      words[to] = magnitudes[reference & ~1];
      words[to + 1] = magnitudes[reference | 1] | (reference << 31);
    }
  }
  return component.count === 0 ? words : fromSignMagnitude(words, component);
}
