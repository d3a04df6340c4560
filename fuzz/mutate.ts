// Changes to bytes that know nothing of a format.
import type { Random } from "../bench/workloads/random.js";

export const pick = <T>(random: Random, choices: readonly T[]): T => choices[random.below(choices.length)];

/** Mostly one change, since each further one makes it likelier that the file is refused at once. */
export function repeatedly<T>(random: Random, start: T, change: (current: T) => T): T {
  let current = change(start);
  while (random.below(3) === 0) current = change(current);
  return current;
}

export const EDGES = [0, 1, 2, 7, 8, 15, 16, 31, 32, 53].flatMap((bits) => [2 ** bits - 1, 2 ** bits, -(2 ** bits)]);

function spliced(bytes: Buffer, start: number, stop: number, inserted: Uint8Array = Buffer.alloc(0)): Buffer {
  return Buffer.concat([bytes.subarray(0, start), inserted, bytes.subarray(stop)]);
}

/** Keeps the length, as a file whose sizes still agree does. */
export function overwriteBytes(bytes: Buffer, random: Random): Buffer {
  const changed = Buffer.from(bytes);
  const at = random.below(bytes.length);
  const width = pick(random, [1, 1, 2, 4, 8]);
  const kind = random.below(4);
  if (kind === 0) changed[at] ^= 1 << random.below(8);
  else if (kind === 1) changed[at] += pick(random, [-2, -1, 1, 2]);
  else if (kind === 2) bytes.subarray(random.below(bytes.length)).copy(changed, at, 0, width);
  else Buffer.from(BigInt64Array.of(BigInt(pick(random, EDGES))).buffer).copy(changed, at - (at % width), 0, width);
  return changed;
}

export function changeBytes(bytes: Buffer, random: Random): Buffer {
  const [at, from, length] = [random.below(bytes.length), random.below(bytes.length), 1 + random.below(24)];
  const kind = random.below(8);
  if (kind === 0) return bytes.subarray(0, at);
  if (kind === 1) return spliced(bytes, at, at + length);
  if (kind === 2) return spliced(bytes, at, at, bytes.subarray(from, from + length));
  return overwriteBytes(bytes, random);
}

const WORDS = [
  ["real", "integer", "complex", "pattern", "array", "coordinate", "vector"],
  ["general", "symmetric", "skew-symmetric", "hermitian"],
  ["nan", "-inf", "Infinity", "-0", "1e400", "1e-400", "4.9e-324", "1.7976931348623159e308", "1D+2", "0x10", "1,5"],
  ["9223372036854775807", "-9223372036854775808", "9007199254740993", "", "+", "-", ".", "e", "%"],
].flat();
const BLANKS = [" ", "\t", "\n", "\r", "\r\n", "\n\n", "\n% note\n", " ".repeat(70), "\0", "\xa0"];

function randomNumber(random: Random): string {
  const digits = (most: number): string => Array.from({ length: random.below(most) }, () => random.below(10)).join("");
  const exponent = `${pick(random, ["e", "E", "d"])}${pick(random, ["", "+", "-"])}${random.below(330)}`;
  const tail = pick(random, ["", `.${digits(26)}`, `.${digits(20)}${exponent}`, exponent]);
  return `${pick(random, ["", "", "-", "+"])}${digits(pick(random, [3, 21]))}${tail}`;
}

export function changeText(bytes: Buffer, random: Random): Buffer {
  const kind = random.below(8);
  const pieces = [...bytes.toString("latin1").matchAll([/\s+/g, /.*\n/g][kind] ?? /[\w.+-]+/g)];
  if (kind === 2 || pieces.length === 0) return changeBytes(bytes, random);
  const { 0: old, index } = pick(random, pieces);
  const replacements = [
    () => pick(random, BLANKS),
    () => pick(random, ["", old + old, pick(random, pieces)[0]]),
    () => old,
    () => pick(random, WORDS),
    // Fields of a fixed width stay in their columns.
    () => String(random.below(2) ? pick(random, EDGES) : random.below(6)).padStart(old.length),
  ];
  const text = replacements[kind]?.() ?? randomNumber(random);
  return spliced(bytes, index, index + old.length, Buffer.from(text, "latin1"));
}
