// The units of filtering. native/pack holds the same filters, which give the same bytes.
import type { Cells } from "../../../read/packed/codes.js";
import type { Component } from "../../../read/packed/magnitudes.js";
import { toSignMagnitude } from "./magnitudes.js";
import { type Draft, draftNumbers } from "./numbers.js";
import { draftPattern, type PatternFilters } from "./pattern.js";
import { draftValues, type ValueFilters } from "./values.js";
import { arrange, type Walk } from "./walk.js";

/** The first half of a group. */
export interface PositionsJob extends Walk, PatternFilters {
  cells: Cells;
}

/** The second half of a group. */
export interface ValuesJob extends Walk, ValueFilters {
  cells: Cells;
  /** In their scalar type. */
  values: Uint8Array;
  component: Component;
}

export type Job = PositionsJob | ValuesJob | { numbers: Uint32Array };

export function draftPortably(job: Job): Draft {
  if ("numbers" in job) return draftNumbers(job.numbers);
  const { cells, sides, order, pairs } = arrange(job.cells, job);
  if (!("values" in job)) {
    return [
      Number(job.byColumns),
      Number(job.folded),
      ...draftPattern(cells, job.byColumns, job),
      ...draftNumbers(sides),
    ];
  }
  const { values, component } = job;
  return Array.from({ length: component.count }).flatMap((_, part) =>
    draftValues(toSignMagnitude(values, component, part, order), component, pairs, job),
  );
}
