import type { Shape, Symmetry } from "../core/kinds.js";
import type { Batch } from "../entries/batch.js";
import type { Numbering } from "../entries/numbering.js";

/** No side of a picture is shorter than this share of the other, or a thin matrix would be a line. */
const THINNEST = 1 / 8;

/** The height and width at which a matrix is drawn, if its longer side is to be `longest`. */
export function proportions([rows, cols]: Shape, longest: number): Shape {
  const longer = Math.max(rows, cols);
  const side = (length: number) => Math.ceil(longest * (longer === 0 ? 1 : Math.max(THINNEST, length / longer)));
  return [side(rows), side(cols)];
}

/** Counts the entries of a matrix in at most `resolution` × `resolution` cells. */
export class DensityGrid {
  /** The rows and columns in one cell. They are whole numbers, since cells of unequal size would show as stripes. */
  readonly cell: Shape;
  readonly height: number;
  readonly width: number;
  /** Row by row. */
  readonly counts: Float64Array;
  /** Of the entries added so far. */
  bandwidth = 0;
  readonly #mirrored: boolean;
  readonly #placement: Numbering | null;

  /** `placement` says where each row and each column goes. */
  constructor(matrix: { shape: Shape; symmetry: Symmetry }, resolution: number, placement: Numbering | null) {
    const [rows, cols] = matrix.shape.map((length) => Math.max(1, length));
    const [mostRows, mostCols] = proportions(matrix.shape, resolution);
    this.cell = [Math.ceil(rows / mostRows), Math.ceil(cols / mostCols)];
    this.height = Math.ceil(rows / this.cell[0]);
    this.width = Math.ceil(cols / this.cell[1]);
    this.counts = new Float64Array(this.height * this.width);
    this.#mirrored = matrix.symmetry !== "general";
    this.#placement = placement;
  }

  /** Takes stored entries, and supplies the other triangle where the symmetry implies one. */
  add({ rows, cols }: Pick<Batch, "rows" | "cols">): void {
    const { counts, width } = this;
    const [cellRows, cellCols] = this.cell;
    const placement = this.#placement;
    let { bandwidth } = this;
    for (let k = 0; k < rows.length; k++) {
      const row = placement === null ? rows[k] : placement.rows[rows[k]];
      const col = placement === null ? cols[k] : placement.cols[cols[k]];
      const y = (row / cellRows) | 0;
      const x = (col / cellCols) | 0;
      counts[y * width + x]++;
      if (this.#mirrored && row !== col) counts[x * width + y]++;
      bandwidth = Math.max(bandwidth, Math.abs(col - row));
    }
    this.bandwidth = bandwidth;
  }

  get entries(): number {
    return this.counts.reduce((sum, count) => sum + count, 0);
  }
}
