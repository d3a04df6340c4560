// The trial of a group's walks and strategies, as jobs that run side by side.
import type { Batch } from "../matrix/batch.js";
import type { ScalarType, Symmetry } from "../matrix/kinds.js";
import type { Crew } from "./crew.js";
import { type Draft, join } from "./draft.js";
import { BOTH, candidates, STRATEGIES } from "./filters/choices.js";
import type { Walk } from "./filters/walk.js";

/** With a smaller share of entries that have a mirror image, folding is not worth a trial. */
const FOLDING_SHARE = 0.25;

export async function chooseFilters(
  group: Batch,
  symmetry: Symmetry,
  scalarType: ScalarType,
  crew: Crew,
): Promise<Draft> {
  const [first, ...others] = candidates(crew.settings.forced.strategy, scalarType === "pattern" ? [] : STRATEGIES);
  const tryWalk = async (walk: Walk) => {
    const [positions, content] = await Promise.all([
      crew.run("draftPositions", group, walk),
      first === undefined ? join() : crew.run("draftContent", group, scalarType, walk, first),
    ]);
    return { walk, positions, content, size: positions.size + content.size };
  };
  const walks = await promisingWalks(group, symmetry, crew);
  const { walk, positions, content } = smallestOf(await Promise.all(walks.map(tryWalk)));
  const rivals = await Promise.all(
    others.map((strategy) => crew.run("draftContent", group, scalarType, walk, strategy)),
  );
  return join(positions, smallestOf([content, ...rivals]));
}

async function promisingWalks(group: Batch, symmetry: Symmetry, crew: Crew): Promise<Walk[]> {
  const { forced } = crew.settings;
  const foldable = symmetry === "general" && (await crew.run("pairedShare", group)) >= FOLDING_SHARE;
  return candidates(forced.folded, foldable ? BOTH : [false]).flatMap((folded) => {
    return candidates(forced.byColumns, BOTH).map((byColumns) => ({ byColumns, folded }));
  });
}

function smallestOf<T extends { size: number }>(drafts: T[]): T {
  return drafts.reduce((best, next) => (next.size < best.size ? next : best));
}
