// A permutation as runs of numbers, each as they are or as steps from one to the next.
import { INDEX_RUN } from "../../../read/packed/indices.js";
import { type Draft, join, smallest, type Trial } from "../draft.js";
import { BOTH } from "./choices.js";
import { draftNumbers, zigzag } from "./numbers.js";

export function* runsOf(indices: Int32Array): Generator<Int32Array> {
  for (let start = 0; start < indices.length; start += INDEX_RUN) yield indices.slice(start, start + INDEX_RUN);
}

export function draftIndices(trial: Trial, run: Int32Array): Draft {
  return smallest(BOTH, (steps) => {
    const numbers = new Uint32Array(run);
    if (steps) for (let at = 0; at < run.length; at++) numbers[at] = zigzag(run[at] - (at > 0 ? run[at - 1] : 0));
    return join(Number(steps), draftNumbers(numbers, trial));
  });
}
