// A block of values, as in PACKED.md 5.
import type { ScalarType } from "../../../src/core/kinds.js";
import { frames, numbers, type Style, unsigned } from "./blocks.js";
import { floatOf, isInteger, negated, widthOf } from "./values.js";

type Kind = "copy" | "adjust" | "recall";

export interface ValuePlan extends Style {
  /** The kinds of code to try, in this order, before a literal. */
  kinds?: Kind[];
  relative?: boolean;
  /** Odd heads wherever the digits fit a tail. */
  decimal?: boolean;
}

interface Value {
  sign: number;
  head: number;
  tail: number;
}

function split(bits: bigint, type: ScalarType, decimal = false): Value {
  const width = widthOf(type);
  const sign = Number(bits >> BigInt(width - 1));
  const magnitude = BigInt.asUintN(width - 1, sign === 1 && isInteger(type) ? negated(bits, type) : bits);
  const [top, tail] = [Number(magnitude >> 52n), Number(BigInt.asUintN(52, magnitude))];
  if (width < 64 || isInteger(type)) return { sign, head: top, tail };
  const digits = /^(\d)\.?(\d*)e(.+)$/.exec(floatOf(magnitude, 64).toExponential());
  if (decimal && digits && Number(digits[1] + digits[2]) < 2 ** 52) {
    return { sign, head: 2 * unsigned(Number(digits[3]) - digits[2].length) + 1, tail: Number(digits[1] + digits[2]) };
  }
  return { sign, head: 2 * unsigned(top === 2047 ? -1024 : top - 1023), tail };
}

export function valueBlocks(list: bigint[], type: ScalarType, plan: ValuePlan) {
  const { kinds = [], relative = false } = plan;
  const values = list.map((bits) => split(bits, type, plan.decimal));
  const [makers, literals]: Value[][] = [[], []];
  const corrections: number[] = [];
  const flips: number[] = new Array(Math.ceil(values.length / 8)).fill(0);
  let distance = 1;
  const codes = values.map((value, v) => {
    const sameHead = ({ head }: Value): boolean => head === value.head;
    const sameKey = (other: Value): boolean => sameHead(other) && other.tail === value.tail;
    const earlier = values.slice(0, v);
    const sources = {
      copy: earlier.findLast(sameKey),
      adjust: earlier.findLast(sameHead),
      recall: makers.find(sameKey),
    };
    const kind = kinds.find((each) => sources[each]);
    const source = kind && sources[kind];
    flips[v >> 3] |= (value.sign ^ (relative && source ? source.sign : 0)) << (v % 8);
    if (source === undefined || kind === "adjust") makers.push(value);
    if (source === undefined) {
      literals.push(value);
      return 0;
    }
    if (kind === "recall") return 4 * makers.indexOf(source) + 3;
    if (kind === "adjust") corrections.push(unsigned(value.tail - source.tail));
    const before = distance;
    distance = v - values.indexOf(source);
    return 4 * (distance === before ? 0 : distance) + (kind === "copy" ? 1 : 2);
  });
  const [heads, tails] = [literals.map(({ head }) => head), literals.map(({ tail }) => tail)];
  return {
    codes: numbers(codes, plan),
    heads: numbers(heads, plan),
    tails: numbers(tails, plan),
    corrections: numbers(corrections, plan),
    relative: [Number(relative)],
    flips: frames(flips, plan),
  };
}
