import { DamnError } from "../../core/errors.js";
import type { ScalarType } from "../../core/kinds.js";
import { plural } from "../../core/text.js";
import { isMostlyEmpty, type Spread } from "../../entries/spread.js";
import type { Part } from "../../format/header.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { EntryList } from "../../matrix/entry-list.js";
import type { Matrix } from "../../matrix/matrix.js";
import { spreadOf } from "../../matrix/spread-of.js";
import type { ImageBuilder } from "../image.js";
import { chooseTiling, chooseWidth, type LayoutChoice, prefersCoordinates } from "./choose.js";
import { encodeCoordinatePart, encodeDensePart, encodePointerPart, valuesSection } from "./encode.js";
import { splitFar, splitTiles } from "./split.js";

/** Chooses the parts of a matrix in stored order, and adds their sections to `image`. It takes over the entries. */
export async function layOut(
  matrix: Pick<Matrix, "shape" | "symmetry" | "entries" | "dense">,
  { layout, scalarType, spread }: { layout: LayoutChoice; scalarType: ScalarType; spread: Spread },
  image: ImageBuilder,
  workspace: Workspace,
): Promise<Part[]> {
  const { entries, shape } = matrix;
  const [rowCount] = shape;
  const parts: Part[] = [];
  const addEntries = (items: EntryList, reach: number): void => {
    const content = { items, reach, values: valuesSection(items, scalarType) };
    const name = `part${parts.length}`;
    parts.push(
      layout === "auto" && prefersCoordinates(rowCount, items.count, parts.length === 0)
        ? encodeCoordinatePart(content, name, image)
        : encodePointerPart({ layout: "da-csr" }, content, rowCount, name, image),
    );
  };
  const reachOf = async (items: EntryList): Promise<number> => (await spreadOf(items, workspace)).bandwidth;

  if (layout === "da-csr" && isMostlyEmpty([rowCount, 0], entries.count)) {
    const problem = `da-csr would spend a pointer on each of ${plural(rowCount, "row")}, nearly all empty. Use --layout auto.`;
    throw new DamnError("LIMIT_EXCEEDED", problem);
  }
  const denseValues = layout === "auto" && matrix.dense && valuesSection(entries, scalarType);
  if (denseValues) return [encodeDensePart(entries.count, denseValues, "part0", image)];

  const reach = 2 ** (chooseWidth(spread, layout) - 1) - 1;
  const tiling = layout === "auto" ? await chooseTiling(matrix, scalarType, workspace) : undefined;
  if (tiling !== undefined) {
    // An offset weighs little beside a tile, so 8 bits are not worth breaking tiles up for.
    const search = { tiling, symmetric: matrix.symmetry === "symmetric", reach: Math.max(reach, 2 ** 15 - 1) };
    const { items, values, rest } = await splitTiles(entries, search, scalarType, workspace);
    parts.push(encodePointerPart(tiling, { items, values, reach: await reachOf(items) }, rowCount, "part0", image));
    if (rest.count > 0) addEntries(rest, await reachOf(rest));
  } else if (spread.bandwidth > reach) {
    for (const items of await splitFar(entries, reach, workspace)) addEntries(items, await reachOf(items));
  } else {
    addEntries(entries, spread.bandwidth);
  }
  return parts;
}
