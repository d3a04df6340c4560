// Decodes one block of values (spec/PACKED.md, 5).
import { viewAs } from "../../core/bytes.js";
import { ADJUST, COPY, LITERAL, RECALL } from "./codes.js";
import type { Invalid } from "./cursor.js";
import { type FrameInput, readFrames } from "./frames.js";
import { fromKeys, type Keys } from "./keys.js";
import type { Component } from "./magnitudes.js";
import { readLargeNumbers, readNumbers, unzigzag } from "./numbers.js";

export interface Table {
  /** Two words for each key. */
  magnitudes: Int32Array;
  /** For each value, twice the number of its key, plus its sign. */
  references: Int32Array;
}

interface Lists {
  literals: Keys;
  corrections: Float64Array;
  relative: boolean;
  flips: Uint8Array;
}

export function readValues(input: FrameInput, count: number, component: Component): Table {
  const { cursor } = input;
  const codes = viewAs(Int32Array, readNumbers(input, count));
  const counts = new Int32Array(4);
  countMakers(codes, counts);
  const lists = {
    literals: { heads: readNumbers(input, counts[LITERAL]), tails: readLargeNumbers(input, counts[LITERAL]) },
    corrections: readLargeNumbers(input, counts[ADJUST]),
    relative: cursor.flag("relative"),
    flips: readFrames(input, Math.ceil(count / 8)),
  };
  const makers = counts[LITERAL] + counts[ADJUST];
  const keys = { heads: new Uint32Array(makers), tails: new Float64Array(makers) };
  resolve(codes, lists, keys, cursor.invalid);
  return { magnitudes: viewAs(Int32Array, fromKeys(keys, component, cursor.invalid)), references: codes };
}

function countMakers(codes: Int32Array, counts: Int32Array): void {
  for (let at = 0; at < codes.length; at++) if (makesKey(codes[at])) counts[codes[at] & 3]++;
}

/** True of literals and adjusted values. */
function makesKey(code: number): boolean {
  return (code & 1) === 0;
}

/** Fills `keys`, and overwrites each code with its reference. */
function resolve(codes: Int32Array, lists: Lists, { heads, tails }: Keys, invalid: Invalid): void {
  const { literals, corrections, relative, flips } = lists;
  const keptBits = relative ? ~0 : ~1;
  const makerOf = new Int32Array(heads.length);
  for (let at = 0, distance = 1, made = 0, literal = 0; at < codes.length; at++) {
    const code = codes[at];
    const kind = code & 3;
    const operand = code >>> 2;
    let reference = 0;
    if (kind === COPY || kind === ADJUST) {
      if (operand > 0) distance = operand;
      if (distance > at) throw invalid("a value has its source before the first value");
      reference = codes[at - distance];
    } else if (kind === RECALL) {
      if (operand >= made) throw invalid("a value recalls a key that has not been made");
      reference = codes[makerOf[operand]];
    } else if (operand > 0) {
      throw invalid(`a value has the unknown code ${code >>> 0}`);
    }
    if (makesKey(code)) {
      heads[made] = kind === LITERAL ? literals.heads[literal] : heads[reference >> 1];
      tails[made] =
        kind === LITERAL ? literals.tails[literal++] : tails[reference >> 1] + unzigzag(corrections[made - literal]);
      makerOf[made] = at;
      reference = 2 * made++ + (reference & 1);
    }
    codes[at] = (reference & keptBits) ^ ((flips[at >> 3] >> (at & 7)) & 1);
  }
}
