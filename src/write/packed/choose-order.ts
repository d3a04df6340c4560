// Whether a packed matrix is stored in RCM order, judged from a sample in each order.
import type { ScalarType } from "../../core/kinds.js";
import { allocateBatch, type Batch, pickEntries, sliceBatch } from "../../entries/batch.js";
import { foldToLower, mirrorOf } from "../../entries/mirror.js";
import { type Numbering, rename } from "../../entries/numbering.js";
import { sortBatches } from "../../entries/sort-batch.js";
import type { Spread } from "../../entries/spread.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { Matrix } from "../../matrix/matrix.js";
import { type Candidate, rcmCandidate, reasonNotToTry } from "../order/choose.js";
import { entryBytes, type Rating, rateRoughly, tryFilters } from "./choose-filters.js";
import { withDrafter } from "./drafter.js";
import type { Filters } from "./group-jobs.js";
import { indexJobs } from "./pack.js";
import { isWorthSampling, SAMPLE_ENTRIES } from "./sample.js";

export const RCM_OPTIONS = { blockSize: 1, allowOutliers: false };
/** The last few percent of bandwidth do nothing for the size, so a trial does not search long. */
const TRIAL_OPTIONS = { ...RCM_OPTIONS, workBudget: 2e6 };

/** What a permutation adds to the header and in padding. */
const ORDER_OVERHEAD = 160;
/** A reordered file is slower to write and to read, and samples err, so RCM must save this share of the bytes. */
const LEAST_GAIN = 1 / 64;
/** At the lowest levels, which are asked for to save time, it must save this share. */
const LEAST_GAIN_AT_LOW_LEVELS = 1 / 8;
const HIGHEST_LOW_LEVEL = 2;
/** RCM gathers the dense rows in a few places, so the sample is spread widely. */
const STRETCHES = 16;
/** Rows are picked in stripes of 2 to this power. */
const STRIPE_BITS = 4;
const MOST_SAMPLE_ENTRIES = 8 * SAMPLE_ENTRIES;

export interface PackedOrder {
  /** Missing where the given order stays. */
  chosen?: Candidate;
  /** Set if the sample was the whole matrix. Short stretches are enough to compare orders, but not to choose filters. */
  filters?: Filters;
}

/** Writes the positions of the entries that lie in a stretch to `picks`, and returns their number. */
function pickStretches(
  batch: Batch,
  wanted: Uint8Array,
  isSquare: boolean,
  picks: Int32Array,
  renamed?: Numbering,
): number {
  const { rows, cols } = batch;
  const newIndex = renamed?.rows;
  let count = 0;
  for (let at = 0; at < rows.length && count < picks.length; at++) {
    const other = isSquare ? cols[at] : rows[at];
    // An entry goes by the later of its indices, so that its mirror image is picked with it.
    const row = newIndex ? Math.max(newIndex[rows[at]], newIndex[other]) : Math.max(rows[at], other);
    if (wanted[row >> STRIPE_BITS] === 1) picks[count++] = at;
  }
  return count;
}

/** The entries in evenly spaced stretches of rows, as they lie under the indices in `renamed`. */
function sampleInOrder({ entries, shape, symmetry }: Matrix, renamed?: Numbering): Batch {
  const wanted = new Uint8Array(Math.ceil(shape[0] / 2 ** STRIPE_BITS));
  const share = isWorthSampling(entries.count) ? SAMPLE_ENTRIES / entries.count : 1;
  for (let stretch = 0; stretch < STRETCHES; stretch++) {
    const [start, stop] = [-share, share].map((side) => ((stretch + 0.5 + side / 2) * wanted.length) / STRETCHES);
    wanted.fill(1, Math.floor(start), Math.ceil(stop));
  }
  const room = allocateBatch(Math.min(entries.count, MOST_SAMPLE_ENTRIES), entries.field);
  const picks = new Int32Array(room.rows.length);
  let count = 0;
  for (const batch of entries.batches()) {
    const found = pickStretches(batch, wanted, shape[0] === shape[1], picks.subarray(count), renamed);
    pickEntries(batch, picks.subarray(count, count + found), sliceBatch(room, count, count + found));
    count += found;
  }
  const sample = sliceBatch(room, 0, count);
  if (renamed === undefined || count === 0) return sample;
  rename(sample, renamed);
  if (symmetry !== "general") foldToLower(sample, mirrorOf(symmetry, entries.field));
  const target = allocateBatch(count, entries.field);
  sortBatches([{ pieces: [sample], target }]);
  return target;
}

function offsetBytes({ byBits }: Spread): number {
  return byBits.reduce((sum, count, bits) => sum + count * bits, 0) / 8;
}

export async function choosePackedOrder(
  matrix: Matrix,
  { scalarType, level }: { scalarType: ScalarType; level: number },
  given: Spread,
  workspace: Workspace,
): Promise<PackedOrder> {
  const { entries, shape, symmetry } = matrix;
  // Where RCM helps, its permutation hardly packs below half the bits of its indices.
  const leastOrderBytes = (shape[0] * (32 - Math.clz32(shape[0]) - 0.5)) / 16 + ORDER_OVERHEAD;
  if (reasonNotToTry(matrix) !== undefined || offsetBytes(given) <= leastOrderBytes) return {};
  const pause = () => workspace.step("sampling", 0);
  const isWhole = !isWorthSampling(entries.count);
  const filtersOf = ({ filters }: Rating): Filters | undefined => (isWhole ? filters : undefined);
  const survey = async (renamed?: Numbering): Promise<Rating | undefined> => {
    const sample = sampleInOrder(matrix, renamed);
    if (sample.rows.length === 0) return undefined;
    const subject = { symmetry, scalarType, forced: {} };
    return withDrafter(sample.rows.length, workspace, pause, (drafter) =>
      (isWhole ? tryFilters : rateRoughly)(sample, subject, drafter),
    );
  };

  const before = await survey();
  if (before === undefined) return {};
  const givenBytes = entryBytes(before) * entries.count;
  const leastGain = (level <= HIGHEST_LOW_LEVEL ? LEAST_GAIN_AT_LOW_LEVELS : LEAST_GAIN) * givenBytes;
  if (before.positionBytes * entries.count <= leastOrderBytes + leastGain) return { filters: filtersOf(before) };

  const candidate = await rcmCandidate(matrix, TRIAL_OPTIONS, workspace);
  const mightPay = offsetBytes(given) - offsetBytes(candidate.spread) > leastOrderBytes;
  const after = mightPay ? await survey(candidate.renamed) : undefined;
  if (after !== undefined) {
    const storedBytes = entryBytes(after) * entries.count + (await orderBytes(candidate.order, workspace, pause));
    if (storedBytes < givenBytes - leastGain) return { chosen: candidate, filters: filtersOf(after) };
  }
  candidate.release();
  return { filters: filtersOf(before) };
}

/** About what the section of the permutation takes, judged from the middle of each of its lists. */
function orderBytes({ rows, cols }: Numbering, workspace: Workspace, pause: () => Promise<void>): Promise<number> {
  return withDrafter(SAMPLE_ENTRIES, workspace, pause, async (drafter) => {
    let bytes = ORDER_OVERHEAD;
    for (const list of new Set([rows, cols])) {
      const middle = list.subarray(Math.max(0, (list.length - SAMPLE_ENTRIES) >> 1)).subarray(0, SAMPLE_ENTRIES);
      bytes += (Math.min(...(await drafter.estimate(indexJobs(middle)))) * list.length) / middle.length;
    }
    return bytes;
  });
}
