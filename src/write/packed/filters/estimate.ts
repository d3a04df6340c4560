// A quick model of zstd: greedy matches, and the entropy of what is left. Filters are compared by this and not by
// zstd itself, whose output differs between its releases.
import { piecesOf } from "../../../read/packed/frames.js";
import { BIT, bitsIn } from "./costs.js";

/** Earlier places are looked up by this many bytes. */
const SHORT_KEY = 4;
const LONG_KEY = 12;
const MOST_HASH_BITS = 15;
/** What a match costs beside its distance, and what one costs at the distance of the last. */
const MATCH_COST = 9 * BIT;
const REPEAT_COST = 7 * BIT;
/** What a symbol takes in the table of a code. */
const SYMBOL_COST = 4 * BIT;
const FRAME_OVERHEAD = 12;
/** The search takes longer strides the longer it has found nothing. */
const SKIP_SHIFT = 6;

const widthOf = (number: number): number => 32 - Math.clz32(number);

/** The cost of symbols that occur so often, each of which takes at least `least`. */
function entropyOf(counts: Uint32Array, least: number): number {
  const total = counts.reduce((sum, count) => sum + count, 0);
  let cost = 0;
  for (const count of counts) {
    if (count > 0)
      cost += SYMBOL_COST + count * Math.max(least, bitsIn(Math.floor((total * 256) / count) - 1) - 8 * BIT);
  }
  return cost;
}

/** Numbers that are stored as a symbol for their width, and then their bits. */
class Widths {
  readonly #counts = new Uint32Array(33);
  #bits = 0;

  add(number: number): void {
    this.#counts[widthOf(number)]++;
    this.#bits += widthOf(number >> 1);
  }

  cost(): number {
    return entropyOf(this.#counts, 0) + this.#bits * BIT;
  }
}

function matchLength(bytes: Uint8Array, at: number, distance: number): number {
  let end = at;
  while (end < bytes.length && bytes[end] === bytes[end - distance]) end++;
  return end - at;
}

/** Returns the cost of the matches, and takes the bytes that they cover out of the counts of `literals`. */
function findMatches(bytes: Uint8Array, literals: Uint32Array, byteCost: number): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const hashBits = Math.min(MOST_HASH_BITS, widthOf(bytes.length));
  const [shortSeen, longSeen] = [new Int32Array(1 << hashBits), new Int32Array(1 << hashBits)];
  const [gaps, lengths, distances] = [new Widths(), new Widths(), new Widths()];
  for (let at = 1, matched = 0, lastDistance = 1; at + LONG_KEY <= bytes.length; ) {
    const shortHash = Math.imul(view.getInt32(at, true), 0x9e3779b1);
    const middleHash = Math.imul(shortHash + view.getInt32(at + SHORT_KEY, true), 0x85ebca6b);
    const longHash = Math.imul(middleHash + view.getInt32(at + 2 * SHORT_KEY, true), 0xc2b2ae35);
    const shortSlot = shortHash >>> (32 - hashBits);
    const longSlot = longHash >>> (32 - hashBits);
    let bestGain = 0;
    let length = 0;
    let distance = 0;
    for (let turn = 0; turn < 3; turn++) {
      const tried = turn === 0 ? lastDistance : at - (turn === 1 ? longSeen[longSlot] : shortSeen[shortSlot]);
      const found = matchLength(bytes, at, tried);
      const gain = found * byteCost - (tried === lastDistance ? REPEAT_COST : MATCH_COST + widthOf(tried) * BIT);
      if (found < SHORT_KEY || gain <= bestGain) continue;
      bestGain = gain;
      length = found;
      distance = tried;
    }
    shortSeen[shortSlot] = longSeen[longSlot] = at;
    if (length === 0) {
      at += 1 + ((at - matched) >> SKIP_SHIFT);
      continue;
    }
    for (; at > matched && at > distance && bytes[at - 1] === bytes[at - 1 - distance]; at--) length++;
    gaps.add(at - matched);
    lengths.add(length - SHORT_KEY);
    distances.add(distance === lastDistance ? 0 : distance);
    lastDistance = distance;
    for (matched = at + length; at < matched; at++) literals[bytes[at]]--;
  }
  return gaps.cost() + lengths.cost() + distances.cost();
}

function estimatePiece(bytes: Uint8Array): number {
  const rawBytes = bytes.length + 1;
  if (bytes.length <= FRAME_OVERHEAD) return rawBytes;
  const literals = new Uint32Array(256);
  for (let at = 0; at < bytes.length; at++) literals[bytes[at]]++;
  // zstd codes literals by Huffman's method, which spends at least a bit on each.
  const plainCost = entropyOf(literals, BIT);
  const matchCost = findMatches(bytes, literals, Math.min(Math.floor(plainCost / bytes.length), 8 * BIT));
  const cost = Math.min(plainCost, matchCost + entropyOf(literals, BIT));
  return Math.min(rawBytes, FRAME_OVERHEAD + Math.floor(cost / (8 * BIT)));
}

/** About how many bytes `content` takes as frames. */
export function estimateFrames(content: Uint8Array): number {
  let size = 0;
  for (const piece of piecesOf(content)) size += estimatePiece(piece);
  return size;
}
