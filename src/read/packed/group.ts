// One row group: its walk, its pattern and its values.

import { uninitialised, viewAs } from "../../core/bytes.js";
import type { ScalarType } from "../../core/kinds.js";
import type { Batch } from "../../entries/batch.js";
import type { FrameInput } from "./frames.js";
import type { Extent } from "./group-index.js";
import { componentOf, fromSignMagnitude } from "./magnitudes.js";
import { readValues, type Table } from "./read-values.js";
import { readEntries } from "./read-walk.js";

export function readGroup(input: FrameInput, extent: Extent, scalarType: ScalarType): Batch {
  const { rows, cols, valueAt } = readEntries(input, extent);
  const component = componentOf(scalarType);
  const words = viewAs(Int32Array, uninitialised(8 * component.count * extent.count));
  for (let half = 0; half < component.count; half++) {
    spellValues(readValues(input, extent.count, component), valueAt, words.subarray(2 * half), 2 * component.count);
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
