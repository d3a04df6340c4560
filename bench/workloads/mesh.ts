import { type Pattern, sortDistinct } from "./pattern.js";
import { Random } from "./random.js";

// A ball of this radius holds 15 other points on average, as many as a node has neighbours in a tetrahedral mesh.
const RADIUS = 1.56;
const REACH = Math.ceil(RADIUS);
const ENTRIES_A_NODE = 15.5;

/**
 * An unstructured 3D mesh: one point at a random place in every cell of a cube, joined to all points near it.
 * The nodes are numbered at random, and the unknowns of a node are consecutive.
 */
export function mesh(entries: number, unknowns: number, seed: number): Pattern {
  const side = Math.ceil(Math.cbrt(entries / unknowns ** 2 / ENTRIES_A_NODE));
  const random = new Random(seed);
  const { starts, neighbours } = joinNearPoints(side, random);
  const nodeOf = random.permutation(side ** 3);
  const pointOf = new Int32Array(nodeOf.length);
  for (let point = 0; point < nodeOf.length; point++) pointOf[nodeOf[point]] = point;
  for (let at = 0; at < neighbours.length; at++) neighbours[at] = nodeOf[neighbours[at]];
  return {
    size: nodeOf.length * unknowns,
    column(col, rows) {
      const point = pointOf[Math.floor(col / unknowns)];
      let count = 0;
      for (let at = starts[point]; at < starts[point + 1]; at++) {
        for (let unknown = 0; unknown < unknowns; unknown++) rows[count++] = neighbours[at] * unknowns + unknown;
      }
      return sortDistinct(rows, count);
    },
  };
}

function joinNearPoints(side: number, random: Random): { starts: Int32Array; neighbours: Int32Array } {
  const points = side ** 3;
  const jitter = new Float32Array(3 * points).map(() => random.fraction());
  const starts = new Int32Array(points + 1);
  // The mean is 16, a point itself included, and the faces of the cube lower it.
  const neighbours = new Int32Array(18 * points);
  for (let point = 0; point < points; point++) {
    starts[point + 1] = listNearPoints(point, side, jitter, neighbours, starts[point]);
  }
  return { starts, neighbours: neighbours.subarray(0, starts[points]) };
}

/** Writes the points within RADIUS of `point` into `list` from `start` on, and returns where they end. */
function listNearPoints(point: number, side: number, jitter: Float32Array, list: Int32Array, start: number): number {
  const x = point % side;
  const y = Math.floor(point / side) % side;
  const z = Math.floor(point / side / side);
  let end = start;
  for (let k = Math.max(z - REACH, 0); k <= Math.min(z + REACH, side - 1); k++) {
    for (let j = Math.max(y - REACH, 0); j <= Math.min(y + REACH, side - 1); j++) {
      for (let i = Math.max(x - REACH, 0); i <= Math.min(x + REACH, side - 1); i++) {
        const other = (k * side + j) * side + i;
        const dx = i - x + (jitter[3 * other] - jitter[3 * point]);
        const dy = j - y + (jitter[3 * other + 1] - jitter[3 * point + 1]);
        const dz = k - z + (jitter[3 * other + 2] - jitter[3 * point + 2]);
        if (dx * dx + dy * dy + dz * dz <= RADIUS * RADIUS) list[end++] = other;
      }
    }
  }
  return end;
}
