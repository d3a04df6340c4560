// Random groups of the packed profile, and damage to them that lies behind the checksums and inside the frames.
import type { Random } from "../bench/workloads/random.js";
import { bytesOf } from "../src/core/bytes.js";
import { SCALAR_TYPES, type ScalarType } from "../src/core/kinds.js";
import { LIMITS } from "../src/core/limits.js";
import { FRAME_BYTES, type Zstd } from "../src/core/zstd.js";
import type { Batch } from "../src/entries/batch.js";
import { decodeValues } from "../src/entries/scalars.js";
import { Cursor } from "../src/read/packed/cursor.js";
import { piecesOf } from "../src/read/packed/frames.js";
import { componentOf } from "../src/read/packed/magnitudes.js";
import { STRATEGIES, type Strategy } from "../src/write/packed/filters/costs.js";
import type { Draft } from "../src/write/packed/filters/numbers.js";
import type { Filters } from "../src/write/packed/group-jobs.js";
import { varint } from "../src/write/packed/pieces.js";
import { changeBytes, EDGES, pick } from "./mutate.js";

export const SCALAR_NAMES = Object.keys(SCALAR_TYPES) as ScalarType[];
const EDGE_BYTES = [0, 1, 2, 3, 4, 5, 6, 7, 15, 16, 31, 32, 127, 128, 248, 249, 250, 251, 252, 253, 254, 255];

function randomBits(random: Random): bigint {
  if (random.below(2) === 0)
    return BigInt(pick(random, EDGES)) + (BigInt(random.below(4096)) << 52n) * BigInt(random.below(2));
  const decimal = `${random.below(1e9)}${pick(random, ["", "00", random.below(1e7)])}e${random.below(pick(random, [30, 660])) - pick(random, [20, 340])}`;
  return new BigInt64Array(Float64Array.of(Number(decimal)).buffer)[0];
}

/** Entries near the diagonal and far from it, whose values repeat, nearly repeat and change their sign. */
export function randomEntries(random: Random, scalarType: ScalarType): Batch {
  const size = random.below(200) === 0 ? 150 : pick(random, [2, 4, 9, 20]);
  const first = pick(random, [0, 0, 300, LIMITS.dimension - size]);
  const density = random.fraction();
  const far = [0, first + 70_000, LIMITS.dimension - 1].filter((col) => col < LIMITS.dimension);
  const cells = Array.from({ length: size }, (_, at) => first + at).flatMap((row, _, near) => {
    const cols = [...new Set([...near, ...far])].filter(
      (col) => col + row === 2 * first || random.fraction() < density,
    );
    return cols.sort((a, b) => a - b).map((col) => [row, col]);
  });
  const { count, bits } = componentOf(scalarType);
  const pool = Array.from({ length: 1 + random.below(pick(random, [3, cells.length])) }, () => randomBits(random));
  const words = new BigInt64Array(count * cells.length).map(
    () => (pick(random, pool) + BigInt(pick(random, [0, 0, 0, 1, 300]))) ^ (BigInt(random.below(2)) << 63n),
  );
  return {
    rows: Int32Array.from(cells, ([row]) => row),
    cols: Int32Array.from(cells, ([, col]) => col),
    values: decodeValues(
      bytesOf(words).filter((_, at) => at % 8 < bits / 8),
      scalarType,
    ),
  };
}

export function randomFilters(random: Random): Filters {
  const [byColumns, folded, joined, search] = [0, 1, 2, 3].map(() => random.below(2) === 1);
  const [decimals, relativeSigns] = [0, 1].map(() => pick(random, [undefined, false, true]));
  const strategy = pick(random, Object.keys(STRATEGIES) as Strategy[]);
  return { byColumns, folded, joined, search, decimals, relativeSigns, strategy, predictor: random.below(3) };
}

/** Changes a varint or a byte of a frame's content. */
export function changeDraft(draft: Draft, random: Random): Draft {
  const at = random.below(draft.length);
  const part = draft[at];
  if (typeof part === "number")
    return draft.with(at, Math.abs(pick(random, [part + 1, part - 1, pick(random, EDGES) >>> 0])));
  const place = random.below(part.length);
  return draft.with(at, part.with(place, pick(random, [part[place] + 1, part[place] - 1, pick(random, EDGE_BYTES)])));
}

/**
 * Serves a draft to a reader, and makes up or cuts whatever contents the reader asks for. So a changed lead or code
 * gets the planes that it calls for, and the damage reaches the checks behind the lengths.
 */
export class MendingCursor extends Cursor {
  readonly #served: Draft = [];
  readonly #rest: Draft;
  readonly #random: Random;

  constructor(draft: Draft, random: Random, invalid: Cursor["invalid"]) {
    super({ byteLength: 0, readInto() {} }, invalid);
    this.#rest = [...draft];
    this.#random = random;
  }

  get mended(): Draft {
    return [...this.#served, ...this.#rest];
  }

  override number(name: string, most: number): number {
    if (most === FRAME_BYTES) return 0;
    while (this.#rest[0] instanceof Uint8Array) this.#rest.shift();
    const number = (this.#rest.shift() as number | undefined) ?? 0;
    this.#served.push(number);
    if (number > most) throw this.invalid(name);
    return number;
  }

  override take(length: number): Uint8Array {
    const [next] = this.#rest;
    const given = next instanceof Uint8Array && Math.abs(next.length - length) <= 1 ? next : undefined;
    if (given) this.#rest.shift();
    const content = new Uint8Array(length).map((_, at) => given?.[at] ?? pick(this.#random, EDGE_BYTES));
    this.#served.push(content);
    return content;
  }
}

/** The bytes of a draft, some pieces raw and some as frames, of which `damagesFrames` spoils a few. */
export function storeRandomly(draft: Draft, zstd: Zstd, random: Random, damagesFrames: boolean): Buffer {
  const storePiece = (piece: Uint8Array): Uint8Array[] => {
    if (random.below(4) > 0) return [varint(0), piece];
    const whole = Buffer.from(zstd.compress(piece, 1));
    const frame = damagesFrames && random.below(3) === 0 ? changeBytes(whole, random) : whole;
    return [varint(frame.length), frame];
  };
  return Buffer.concat(
    draft.flatMap((part) => (typeof part === "number" ? varint(part) : [...piecesOf(part)].flatMap(storePiece))),
  );
}
