// The positions of cells, line by line. A line is a row, read from the right, or a column, read from the top:
// both start at the diagonal of a lower triangle, which is where matrices are most regular.

import { type Cells, PREDICTORS, type Predictor } from "../../../read/packed/codes.js";
import { type Draft, draftNumbers, zigzag } from "./numbers.js";

export interface PatternFilters {
  /** An index into `PREDICTORS`. */
  predictor: number;
  /** The pattern is one list of numbers, not three. */
  joined: boolean;
}

/** The lines that have cells. */
interface Lines {
  /** How many empty lines come before each. */
  skips: Uint32Array;
  lengths: Uint32Array;
}

export function draftPattern({ rows, cols }: Cells, byColumns: boolean, { predictor, joined }: PatternFilters): Draft {
  const lines = findLines(byColumns ? cols : rows);
  const { skips, lengths } = lines;
  const residuals = predict(lines, byColumns ? rows : cols, byColumns ? 1 : -1, PREDICTORS[predictor]);
  const lists = joined ? [joinLines(lengths, residuals)] : splitLines(lengths, residuals);
  return [rows.length, skips.length, ...draftNumbers(skips), predictor, Number(joined), ...lists.flatMap(draftNumbers)];
}

function findLines(lineOf: Int32Array): Lines {
  let count = 1;
  for (let at = 1; at < lineOf.length; at++) if (lineOf[at] !== lineOf[at - 1]) count++;
  const skips = new Uint32Array(count);
  const lengths = new Uint32Array(count);
  for (let at = 0, index = -1, line = -1; at < lineOf.length; at++) {
    if (lineOf[at] !== line) skips[++index] = lineOf[at] - line - 1;
    line = lineOf[at];
    lengths[index]++;
  }
  return { skips, lengths };
}

/** What is left of each place after its prediction. `step` is the direction in which lines are read. */
function predict({ skips, lengths }: Lines, places: Int32Array, step: number, predictor: Predictor): Uint32Array {
  const residuals = new Uint32Array(places.length);
  for (let index = 0, start = 0, line = -1, before = 0; index < lengths.length; start += lengths[index++]) {
    line += skips[index] + 1;
    const first = step > 0 ? start : start + lengths[index] - 1;
    const parallel = predictor === "parallel" && index > 0 ? lengths[index - 1] : 0;
    residuals[start] = zigzag(places[first] - (predictor === "diagonal" || index === 0 ? line : places[before]));
    for (let rank = 1, at = first + step; rank < lengths[index]; rank++, at += step) {
      residuals[start + rank] =
        rank < parallel
          ? zigzag(places[at] - places[before + rank * step])
          : (places[at] - places[at - step]) * step - 1;
    }
    before = first;
  }
  return residuals;
}

/** One list in which 0 ends a line, so that zstd finds whole lines again. */
function joinLines(lengths: Uint32Array, residuals: Uint32Array): Uint32Array {
  const tokens = new Uint32Array(residuals.length + lengths.length);
  for (let index = 0, at = 0; index < lengths.length; index++) {
    for (const stop = at + lengths[index]; at < stop; at++) tokens[at + index] = residuals[at] + 1;
  }
  return tokens;
}

/** Three lists, for patterns that do not repeat: each has a distribution of its own. */
function splitLines(lengths: Uint32Array, residuals: Uint32Array): Uint32Array[] {
  const firsts = new Uint32Array(lengths.length);
  const others = new Uint32Array(residuals.length - lengths.length);
  for (let index = 0, at = 0; index < lengths.length; index++) {
    const stop = at + lengths[index];
    firsts[index] = residuals[at++];
    for (; at < stop; at++) others[at - index - 1] = residuals[at];
  }
  return [lengths, firsts, others];
}
