// The filters of a group, and the jobs that apply them.
import type { ScalarType } from "../../core/kinds.js";
import type { Batch } from "../../entries/batch.js";
import { encodeValues } from "../../entries/scalars.js";
import { componentOf } from "../../read/packed/magnitudes.js";
import { STRATEGIES, type Strategy } from "./filters/costs.js";
import type { Job, PositionsJob, ValuesJob } from "./filters/job.js";
import type { PatternFilters } from "./filters/pattern.js";
import type { ValueFilters } from "./filters/values.js";
import type { Walk } from "./filters/walk.js";

export interface Filters extends Walk, PatternFilters, Omit<ValueFilters, "costs"> {
  strategy: Strategy;
}

export function positionsJob(cells: Batch, { byColumns, folded, predictor, joined }: Filters): PositionsJob {
  return { cells, byColumns, folded, predictor, joined };
}

/** One job for each set of filters, or none for a pattern. */
export function valuesJobs(cells: Batch, scalarType: ScalarType, tried: Filters[]): ValuesJob[] {
  if (scalarType === "pattern") return [];
  const shared = { cells, values: encodeValues(cells, scalarType), component: componentOf(scalarType) };
  return tried.map((filters) => ({ ...filters, ...shared, costs: STRATEGIES[filters.strategy] }));
}

/** The jobs that draft a group, the longer one first: its values, unless it is a pattern, and its positions. */
export function jobsFor(group: Batch, scalarType: ScalarType, filters: Filters): Job[] {
  return [...valuesJobs(group, scalarType, [filters]), positionsJob(group, filters)];
}
