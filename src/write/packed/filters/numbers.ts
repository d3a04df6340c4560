// Writes a list of whole numbers as lead bytes and planes.
import { findStarts, LARGEST_SHORT, type Numbers, WIDEST, WORD } from "../../../read/packed/numbers.js";

/** Filtered data before zstd: varints, and the content of frames. */
export type Draft = (number | Uint8Array)[];

export function zigzag(difference: number): number {
  return difference < 0 ? -2 * difference - 1 : 2 * difference;
}

function widthOf(number: number): number {
  const high = number >= WORD;
  return (high ? 8 : 4) - (Math.clz32(high ? number / WORD : number) >> 3);
}

export function draftNumbers(numbers: Numbers): Draft {
  const leads = new Uint8Array(numbers.length);
  for (let at = 0; at < leads.length; at++) {
    leads[at] = numbers[at] > LARGEST_SHORT ? LARGEST_SHORT + widthOf(numbers[at]) : numbers[at];
  }
  const starts = findStarts(leads);
  const long = new Float64Array(starts[WIDEST + 1]);
  const next = starts.slice();
  for (let at = 0; at < leads.length; at++) {
    if (leads[at] > LARGEST_SHORT) long[next[leads[at] - LARGEST_SHORT]++] = numbers[at];
  }
  const contents: Uint8Array[] = [leads];
  for (let width = 1; width <= WIDEST; width++) {
    const ofWidth = long.subarray(starts[width], starts[width + 1]);
    for (let place = 0; place < width; place++) contents.push(planeOf(ofWidth, place));
  }
  return contents.filter(({ length }) => length > 0);
}

function planeOf(numbers: Float64Array, place: number): Uint8Array {
  const plane = new Uint8Array(numbers.length);
  const scale = 1 / 256 ** place;
  for (let at = 0; at < plane.length; at++) plane[at] = numbers[at] * scale;
  return plane;
}
