// A list of whole numbers: a lead byte each, then the long ones by their width, in byte planes.
import { type Draft, draftFrames, join, type Trial } from "../../write/packed/draft.js";
import { readFrames, type Source } from "./frames.js";

export type Numbers = Uint32Array | Float64Array;

/** A lead up to this is the number itself. The excess of a higher one is the number's width in bytes. */
const LARGEST_SHORT = 248;
const WIDEST = 7;
export const WORD = 2 ** 32;

export function zigzag(difference: number): number {
  return difference < 0 ? -2 * difference - 1 : 2 * difference;
}

export function unzigzag(number: number): number {
  return number & 1 ? (number + 1) / -2 : number / 2;
}

function widthOf(number: number): number {
  const high = number >= WORD;
  return (high ? 8 : 4) - (Math.clz32(high ? number / WORD : number) >> 3);
}

/** Turns counts into running totals, and returns the last. */
export function accumulate(counts: Int32Array): number {
  let total = 0;
  for (let at = 0; at < counts.length; at++) counts[at] = total += counts[at];
  return total;
}

/** For each width, where its numbers start among all long ones. One more element gives the end. */
function findStarts(leads: Uint8Array): Int32Array {
  const starts = new Int32Array(WIDEST + 2);
  countWidths(leads, starts.subarray(1));
  accumulate(starts);
  return starts;
}

function countWidths(leads: Uint8Array, counts: Int32Array): void {
  for (let at = 0; at < leads.length; at++) if (leads[at] > LARGEST_SHORT) counts[leads[at] - LARGEST_SHORT]++;
}

export function draftNumbers(numbers: Numbers, trial: Trial): Draft {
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
  const drafts = [draftFrames(leads, trial)];
  for (let width = 1; width <= WIDEST; width++) {
    const ofWidth = long.subarray(starts[width], starts[width + 1]);
    for (let place = 0; place < width; place++) drafts.push(draftFrames(planeOf(ofWidth, place), trial));
  }
  return join(...drafts);
}

function planeOf(numbers: Float64Array, place: number): Uint8Array {
  const plane = new Uint8Array(numbers.length);
  const scale = 1 / 256 ** place;
  for (let at = 0; at < plane.length; at++) plane[at] = numbers[at] * scale;
  return plane;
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
  const next = findStarts(leads);
  const long = new Float64Array(next[WIDEST + 1]);
  for (let width = 1; width <= WIDEST; width++) {
    const ofWidth = long.subarray(next[width], next[width + 1]);
    for (let place = 0; place < width; place++) addPlane(ofWidth, readFrames(source, ofWidth.length), 256 ** place);
  }
  numbers.set(leads);
  if (insertLong(numbers, leads, long, next) >= 2 ** bits)
    throw source.cursor.invalid(`a number has more than ${bits} bits`);
  return numbers;
}

/** Returns the largest of the long numbers. */
function insertLong(numbers: Numbers, leads: Uint8Array, long: Float64Array, next: Int32Array): number {
  let largest = 0;
  for (let at = 0, left = long.length; left > 0; at++) {
    if (leads[at] <= LARGEST_SHORT) continue;
    const number = long[next[leads[at] - LARGEST_SHORT]++];
    if (number > largest) largest = number;
    numbers[at] = number;
    left--;
  }
  return largest;
}

function addPlane(numbers: Float64Array, plane: Uint8Array, weight: number): void {
  for (let at = 0; at < plane.length; at++) numbers[at] += plane[at] * weight;
}
