// The two halves of a row group: its positions and its values.
import type { ScalarType } from "../../../core/kinds.js";
import type { Batch } from "../../../entries/batch.js";
import type { Cells } from "../../../read/packed/codes.js";
import { componentOf } from "../../../read/packed/magnitudes.js";
import { type Draft, join, type Trial } from "../draft.js";
import type { Strategy } from "./choices.js";
import { toSignMagnitude } from "./magnitudes.js";
import { draftNumbers } from "./numbers.js";
import { draftPattern } from "./pattern.js";
import { draftValues } from "./values.js";
import { arrange, type Walk } from "./walk.js";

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
