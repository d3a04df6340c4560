// A list of values as a growing table of keys. A code for each value makes a new key or points to an earlier one.

import { ADJUST, COPY, RECALL } from "../../../read/packed/codes.js";
import type { Keys } from "../../../read/packed/keys.js";
import type { Component } from "../../../read/packed/magnitudes.js";
import { type Draft, draftFrames, join, smallest, type Trial } from "../draft.js";
import { BOTH, candidates, type Strategy } from "./choices.js";
import { findDistinct } from "./distinct.js";
import { toKeys } from "./keys.js";
import { findSources } from "./match.js";
import { draftNumbers, zigzag } from "./numbers.js";

/** `words` holds signs and magnitudes. The last `pairs` are the mirror images of those before them. */
export function draftValues(
  words: Uint32Array,
  component: Component,
  pairs: number,
  strategy: Strategy,
  trial: Trial,
): Draft {
  const { magnitudes, ids, signs } = findDistinct(words);
  const keys = toKeys(magnitudes, component, trial.forced.decimals);
  const sources = findSources(ids, keys, pairs, strategy);
  const lists = writeCodes(ids, keys, sources);
  return join(...lists.map((list) => draftNumbers(list, trial)), draftSigns(signs, sources, trial));
}

/** Returns the codes, heads, tails and corrections. A recalled value gets the distance to its key's maker in `distances`. */
function writeCodes(ids: Int32Array, keys: Keys, distances: Int32Array): (Uint32Array | Float64Array)[] {
  const codes = new Uint32Array(ids.length);
  const [heads, tails] = [new Uint32Array(keys.heads.length), new Float64Array(keys.heads.length)];
  const corrections = new Float64Array(ids.length);
  const [keyOf, makerOf] = [new Int32Array(heads.length).fill(-1), new Int32Array(heads.length)];
  let [literals, adjusts] = [0, 0];
  for (let at = 0, lastDistance = 1; at < ids.length; at++) {
    const id = ids[at];
    const distance = distances[at];
    const known = keyOf[id] >= 0;
    if (!known) {
      keyOf[id] = literals + adjusts;
      makerOf[id] = at;
    }
    if (distance > 0) {
      const source = ids[at - distance];
      if (source !== id) corrections[adjusts++] = zigzag(keys.tails[id] - keys.tails[source]);
      codes[at] = 4 * (distance === lastDistance ? 0 : distance) + (source === id ? COPY : ADJUST);
      lastDistance = distance;
    } else if (known) {
      codes[at] = 4 * keyOf[id] + RECALL;
      distances[at] = at - makerOf[id];
    } else {
      heads[literals] = keys.heads[id];
      tails[literals++] = keys.tails[id];
    }
  }
  return [codes, heads.subarray(0, literals), tails.subarray(0, literals), corrections.subarray(0, adjusts)];
}

function draftSigns(signs: Uint8Array, distances: Int32Array, trial: Trial): Draft {
  return smallest(candidates(trial.forced.relativeSigns, BOTH), (relative) => {
    const bits = new Uint8Array(Math.ceil(signs.length / 8));
    for (let at = 0; at < signs.length; at++) {
      const expected = relative && distances[at] > 0 ? signs[at - distances[at]] : 0;
      bits[at >> 3] |= (signs[at] ^ expected) << (at & 7);
    }
    return join(Number(relative), draftFrames(bits, trial));
  });
}
