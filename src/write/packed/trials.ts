// The trial of a group's walks and strategies, as jobs that run side by side.

import { SCALAR_TYPES, type ScalarType, type Symmetry } from "../../core/kinds.js";
import { allocateBatch, type Batch, pickEntries } from "../../entries/batch.js";
import type { Crew } from "./crew.js";
import { type Draft, join } from "./draft.js";
import { BOTH, candidates, STRATEGIES, type Strategy } from "./filters/choices.js";
import type { Walk } from "./filters/walk.js";

/** With a smaller share of entries that have a mirror image, folding is not worth a trial. */
const FOLDING_SHARE = 0.25;
/** A group of more than twice as many entries is tried on about this many. */
const SAMPLE_ENTRIES = 1 << 16;

interface Attempt {
  walk: Walk;
  /** Missing for a pattern. */
  strategy?: Strategy;
  draft: Draft;
}

export async function chooseFilters(
  group: Batch,
  symmetry: Symmetry,
  scalarType: ScalarType,
  crew: Crew,
): Promise<Draft> {
  const { forced } = crew.settings;
  const foldable = symmetry === "general" && (await crew.run("pairedShare", group)) >= FOLDING_SHARE;
  const walks = candidates(forced.folded, foldable ? BOTH : [false]).flatMap((folded) =>
    candidates(forced.byColumns, BOTH).map((byColumns) => ({ byColumns, folded })),
  );
  const strategies = candidates(forced.strategy, scalarType === "pattern" ? [] : STRATEGIES);
  // A pattern is quick enough to be tried whole.
  const isSampled = strategies.length > 0 && group.rows.length > 2 * SAMPLE_ENTRIES;
  const tried = isSampled ? sampleOf(group, foldable, scalarType) : group;
  const { walk, strategy, draft } = await bestAttempt(tried, walks, strategies, scalarType, crew);
  return isSampled ? (await bestAttempt(group, [walk], strategy ? [strategy] : [], scalarType, crew)).draft : draft;
}

/** The best walk by the first strategy, and then the best strategy for that walk. */
async function bestAttempt(
  entries: Batch,
  walks: Walk[],
  [first, ...others]: readonly Strategy[],
  scalarType: ScalarType,
  crew: Crew,
): Promise<Attempt> {
  const attempt = async (walk: Walk, strategy?: Strategy, positions = crew.run("draftPositions", entries, walk)) => {
    const content = strategy ? crew.run("draftContent", entries, scalarType, walk, strategy) : join();
    return { walk, strategy, positions, draft: join(...(await Promise.all([positions, content]))) };
  };
  const best = smallestOf(await Promise.all(walks.map((walk) => attempt(walk, first))));
  const rivals = await Promise.all(others.map((strategy) => attempt(best.walk, strategy, best.positions)));
  return smallestOf([best, ...rivals]);
}

/** Entries from the middle of a group: some of its rows or, where it may be folded, those with their mirror images. */
function sampleOf(group: Batch, foldable: boolean, scalarType: ScalarType): Batch {
  const { rows, cols } = group;
  const keys = foldable ? rows.map((row, k) => Math.max(row, cols[k])) : rows;
  const sorted = foldable ? keys.toSorted() : keys;
  const [low, high] = [-1, 1].map((side) => sorted[(rows.length + side * SAMPLE_ENTRIES) >> 1]);
  const picks = new Int32Array(rows.length);
  let count = 0;
  for (let k = 0; k < rows.length; k++) if (keys[k] >= low && keys[k] <= high) picks[count++] = k;
  const sample = allocateBatch(count, SCALAR_TYPES[scalarType].field);
  pickEntries(group, picks.subarray(0, count), sample);
  return sample;
}

function smallestOf<T extends Attempt>(attempts: T[]): T {
  return attempts.reduce((best, next) => (next.draft.size < best.draft.size ? next : best));
}
