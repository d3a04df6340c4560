// The index, the groups and the other sections of PACKED.md.
import { frames, numbers, PIECE_BYTES, unsigned, varint } from "./blocks.js";
import { changed, type Draft } from "./container.js";
import { byRows, draftAround, type Entry, type Matrix } from "./matrix.js";
import { type ValuePlan, valueBlocks } from "./packed-values.js";
import { littleEndian, numbersPerValue } from "./values.js";

type Blocks = ReturnType<typeof patternBlocks> &
  ReturnType<typeof valueBlocks> &
  Record<"byColumns" | "folded" | "sides", number[]>;

export interface GroupPlan extends ValuePlan {
  /** How many of the remaining entries the group takes. Default: all. */
  take?: number;
  byColumns?: boolean;
  folded?: boolean;
  predictor?: number;
  joined?: boolean;
  /** Codes the permutation as steps. */
  steps?: boolean;
  /** Replace those in the group. */
  blocks?: Partial<Blocks>;
  /** Replace those in its record. */
  record?: Partial<Record<"firstRow" | "rowCount" | "count" | "length", number>>;
}

interface Cell extends Entry {
  side: number;
  /** The value above the diagonal, for a pair. */
  upper?: bigint[];
}

function cellsOf(entries: Entry[], { folded, byColumns }: GroupPlan): Cell[] {
  const cells = entries.flatMap(({ row, col, bits }): Cell[] => {
    if (!folded || row === col) return [{ row, col, bits, side: 1 }];
    const mirror = entries.find((entry) => entry.row === col && entry.col === row);
    if (col < row) return [{ row, col, bits, side: mirror ? 0 : 1, upper: mirror?.bits }];
    return mirror ? [] : [{ row: col, col: row, bits, side: 2 }];
  });
  return cells.sort(byColumns ? (a, b) => a.col - b.col || a.row - b.row : byRows);
}

function patternBlocks(cells: Cell[], plan: GroupPlan) {
  const { byColumns, predictor = 0, joined = false } = plan;
  const [lineKey, placeKey, step] = byColumns ? (["col", "row", 1] as const) : (["row", "col", -1] as const);
  const lines = [...new Set(cells.map((cell) => cell[lineKey]))];
  const places = lines.map((line) => {
    const rising = cells.filter((cell) => cell[lineKey] === line).map((cell) => cell[placeKey]);
    return byColumns ? rising : rising.reverse();
  });
  const residuals = places.map((line, l) =>
    line.map((place, k) => {
      if (k === 0) return unsigned(place - (predictor === 0 || l === 0 ? lines[l] : places[l - 1][0]));
      if (predictor === 2 && l > 0 && k < places[l - 1].length) return unsigned(place - places[l - 1][k]);
      return (place - line[k - 1]) * step - 1;
    }),
  );
  const lists = joined
    ? [residuals.flatMap((line) => [...line.map((residual) => residual + 1), 0])]
    : [residuals.map(({ length }) => length), residuals.map(([first]) => first), residuals.flatMap((r) => r.slice(1))];
  const skips = lines.map((line, l) => line - (lines[l - 1] ?? -1) - 1);
  return {
    cells: varint(cells.length),
    lines: varint(lines.length),
    skips: numbers(skips, plan),
    predictor: [predictor],
    joined: [Number(joined)],
    residuals: lists.flatMap((list) => numbers(list, plan)),
  };
}

function groupOf(entries: Entry[], { scalarType }: Matrix, plan: GroupPlan): number[] {
  const { byColumns = false, folded = false } = plan;
  const cells = cellsOf(entries, plan);
  const sides = cells.filter(({ row, col }) => folded && row !== col).map(({ side }) => side);
  const values = [
    ...cells.flatMap(({ bits, upper }) => (upper ? [] : [bits])),
    ...cells.flatMap(({ bits, upper }) => (upper ? [bits] : [])),
    ...cells.flatMap(({ upper }) => (upper ? [upper] : [])),
  ];
  const [real, imaginary = {}] = Array.from({ length: numbersPerValue(scalarType) }, (_, half) => {
    const list = values.map((bits) => bits[half]);
    return valueBlocks(list, scalarType, plan);
  });
  const walk = { byColumns: [Number(byColumns)], folded: [Number(folded)] };
  const blocks = { ...walk, ...patternBlocks(cells, plan), sides: numbers(sides, plan), ...real, ...plan.blocks };
  return [...Object.values(blocks), ...Object.values<number[]>(imaginary)].flat();
}

function permutationRuns(indices: number[], { steps = false, ...style }: GroupPlan = {}): number[] {
  return Array.from({ length: Math.ceil(indices.length / PIECE_BYTES) }).flatMap((_, k) => {
    const run = indices.slice(k * PIECE_BYTES, (k + 1) * PIECE_BYTES);
    const list = steps ? run.map((index, i) => unsigned(index - (run[i - 1] ?? 0))) : run;
    return [Number(steps), ...numbers(list, style)];
  });
}

/** The first plan's style also holds for the comments, the attachments and the permutation. */
export function packed(matrix: Matrix, ...plans: GroupPlan[]): Draft {
  const left = [...matrix.stored];
  const [index, groups]: number[][] = [[], []];
  for (let k = 0; left.length > 0; k++) {
    const plan = plans[k] ?? {};
    const entries = left.splice(0, plan.take ?? left.length);
    const group = groupOf(entries, matrix, plan);
    const firstRow = entries[0].row;
    const rowCount = entries[entries.length - 1].row - firstRow + 1;
    const record = { firstRow, rowCount, count: entries.length, length: group.length, ...plan.record };
    index.push(...littleEndian(32, Object.values(record)));
    groups.push(...group);
  }
  const around = draftAround(matrix, {
    content: (bytes) => frames(bytes, plans[0]),
    permutation: (list) => permutationRuns(list, plans[0]),
  });
  const compression = { codec: "zstd", index: "index", groups: "groups" };
  return changed(around, { features: ["packed"], compression }, { index, groups });
}
