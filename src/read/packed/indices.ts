// A permutation as runs of numbers, each as they are or as steps from one to the next.
import { LIMITS } from "../../core/limits.js";
import type { FrameInput } from "./frames.js";
import { readNumbers, unzigzag } from "./numbers.js";

export const INDEX_RUN = 1 << 19;

export function readIndices(input: FrameInput, count: number): Int32Array {
  // `count` is only declared, so the array grows as runs really arrive.
  let indices = new Int32Array(0);
  for (let start = 0; start < count; start += INDEX_RUN) {
    const steps = input.cursor.flag("steps");
    const numbers = readNumbers(input, Math.min(INDEX_RUN, count - start));
    if (start === indices.length) {
      const grown = new Int32Array(Math.min(count, 4 * start + INDEX_RUN));
      grown.set(indices);
      indices = grown;
    }
    for (let at = 0, index = 0; at < numbers.length; at++) {
      index = steps ? index + unzigzag(numbers[at]) : numbers[at];
      if (index < 0 || index >= LIMITS.dimension) throw input.cursor.invalid(`${index} is not an index`);
      indices[start + at] = index;
    }
  }
  return indices;
}
