// A list of whole numbers below 2⁵³: a lead byte each, and the bytes of the long ones sorted by their width.
import { type Draft, draftFrames, join, smallest, type Trial } from "../draft.js";
import { readFrames, type Source } from "../frames.js";
import { BOTH, candidates } from "./choices.js";

export type Numbers = Uint32Array | Float64Array;

/** A lead up to this is the number itself. The excess of a higher one is the number's width in bytes. */
const LARGEST_SHORT = 248;
const WIDEST = 7;
const WORD = 2 ** 32;

export function zigzag(difference: number): number {
  return difference < 0 ? -2 * difference - 1 : 2 * difference;
}

export function unzigzag(number: number): number {
  const half = Math.floor(number / 2);
  return number === 2 * half ? half : -half - 1;
}

function widthOf(number: number): number {
  const high = number >= WORD;
  return (high ? 8 : 4) - (Math.clz32(high ? number / WORD : number) >> 3);
}

export function draftNumbers(numbers: Numbers, trial: Trial): Draft {
  const leads = new Uint8Array(numbers.length);
  for (let at = 0; at < leads.length; at++) {
    leads[at] = numbers[at] > LARGEST_SHORT ? LARGEST_SHORT + widthOf(numbers[at]) : numbers[at];
  }
  const drafts = [draftFrames(leads, trial)];
  for (const [width, count] of countWidths(leads).entries()) {
    if (count === 0) continue;
    const bytes = longBytes(numbers, leads, width, count);
    drafts.push(
      smallest(candidates(trial.forced.interleaved, width === 1 ? [false] : BOTH), (interleaved) => {
        const lists = interleaved ? [bytes] : planesOf(bytes, width);
        return join(Number(interleaved), ...lists.map((list) => draftFrames(list, trial)));
      }),
    );
  }
  return join(...drafts);
}

/** How many numbers there are of each width. */
function countWidths(leads: Uint8Array): Int32Array {
  const counts = new Int32Array(WIDEST + 1);
  for (let at = 0; at < leads.length; at++) if (leads[at] > LARGEST_SHORT) counts[leads[at] - LARGEST_SHORT]++;
  return counts;
}

function longBytes(numbers: Numbers, leads: Uint8Array, width: number, count: number): Uint8Array {
  const bytes = new Uint8Array(width * count);
  for (let at = 0, filled = 0; filled < bytes.length; at++) {
    if (leads[at] !== LARGEST_SHORT + width) continue;
    const low = numbers[at] >>> 0;
    const high = (numbers[at] / WORD) >>> 0;
    for (let place = 0; place < width; place++) bytes[filled++] = (place < 4 ? low : high) >>> (8 * (place & 3));
  }
  return bytes;
}

function planesOf(bytes: Uint8Array, width: number): Uint8Array[] {
  return Array.from({ length: width }, (_, place) => {
    const plane = new Uint8Array(bytes.length / width);
    for (let at = 0; at < plane.length; at++) plane[at] = bytes[at * width + place];
    return plane;
  });
}

/** Reads `count` numbers that must be below 2³². */
export function readNumbers(source: Source, count: number): Uint32Array {
  return readInto(new Uint32Array(count), source, 32);
}

/** Reads `count` numbers that must be below 2⁵³. */
export function readLargeNumbers(source: Source, count: number): Float64Array {
  return readInto(new Float64Array(count), source, 53);
}

function readInto<List extends Numbers>(numbers: List, source: Source, bits: number): List {
  const leads = readFrames(source, numbers.length);
  const counts = countWidths(leads);
  const next = new Int32Array(counts.length);
  const long = new Float64Array(counts.reduce((sum, count) => sum + count));
  for (let width = 1; width <= WIDEST; width++) {
    next[width] = next[width - 1] + counts[width - 1];
    if (counts[width] > 0) readLong(source, width, long.subarray(next[width], next[width] + counts[width]));
  }
  numbers.set(leads);
  const limit = 2 ** bits;
  for (let at = 0, left = long.length; left > 0; at++) {
    if (leads[at] <= LARGEST_SHORT) continue;
    const number = long[next[leads[at] - LARGEST_SHORT]++];
    if (number >= limit) throw source.cursor.invalid(`a number has more than ${bits} bits`);
    numbers[at] = number;
    left--;
  }
  return numbers;
}

function readLong(source: Source, width: number, long: Float64Array): void {
  const interleaved = source.cursor.flag("interleaved") ? readFrames(source, width * long.length) : undefined;
  for (let place = 0, weight = 1; place < width; place++, weight *= 256) {
    const bytes = interleaved?.subarray(place) ?? readFrames(source, long.length);
    const stride = interleaved ? width : 1;
    for (let at = 0; at < long.length; at++) long[at] += bytes[at * stride] * weight;
  }
}
