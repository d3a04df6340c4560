import { join } from "node:path";
import { expect, test } from "vitest";
import { convert } from "../../src/index.js";
import { modelOf, textOf } from "../helpers/models.js";
import { banded } from "../helpers/patterns.js";
import { folderWith } from "../helpers/problems.js";
import { opened } from "../helpers/saved.js";

// Release 1.0.0 refuses a file, or an attached one, that lists da-slice.
test.each([
  ["auto", "da-slice"],
  ["da-csr", "da-csr"],
] as const)("with the layout %s, a matrix and its attached matrix need only %s", async (layout, feature) => {
  const text = textOf(modelOf(banded(2000, 4, 100), ["real", "general"]));
  const folder = folderWith({ "band/band.mtx": text, "band/band_M.mtx": text });
  await convert(join(folder, "band"), join(folder, "band.damn"), { layout });
  const matrix = await opened(join(folder, "band.damn"));
  const attached = await matrix.openAttachment(matrix.header.attachments?.[0].name ?? "");
  expect([matrix.header.features, attached.header.features]).toEqual([[feature], [feature]]);
});
