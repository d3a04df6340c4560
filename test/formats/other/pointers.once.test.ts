import { expect, test } from "vitest";
import { Pointers } from "../../../src/formats/arrays/pointers.js";
import { withWorkspace } from "../../../src/host/node/workspace.js";

test.each([1, 2, 3, 7, 100])("rows that span pieces of %i entries keep their numbers", (most) =>
  withWorkspace({}, async (workspace) => {
    const pointers = new Pointers(0, workspace);
    pointers.append(Float64Array.of(0, 0, 5, 6, 6, 9));
    const pieces = Array.from(pointers.owners(most), (piece) => [...piece]);
    expect(pieces.flat()).toEqual([1, 1, 1, 1, 1, 2, 4, 4, 4]);
    expect(pieces).toHaveLength(Math.ceil(9 / most));
  }),
);
