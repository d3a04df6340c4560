import { DamnError } from "../../core/errors.js";
import type { Field, Shape } from "../../core/kinds.js";
import { quote } from "../../core/text.js";
import { allocateBatch, type Batch, floatsOf, pickEntries, VALUE_WORDS } from "../../entries/batch.js";
import type { Workspace } from "../../host/node/workspace.js";
import { assemble } from "../../matrix/assemble.js";
import { EntryList } from "../../matrix/entry-list.js";
import type { Matrix } from "../../matrix/matrix.js";
import { blamingWrappers, type Input } from "../input.js";
import { checkSize } from "../positions.js";
import type { ZipMember } from "../wrappers/zip.js";
import { NpzArchive } from "./archive.js";
import { LAYOUTS, PADDING } from "./layouts.js";

/** Reads what scipy.sparse.save_npz writes. The caller closes `input`. */
export async function readNpz(input: Input, members: ZipMember[], workspace: Workspace): Promise<Matrix> {
  const archive = new NpzArchive(input, members, workspace);
  try {
    return await blamingWrappers(archive, () => readSparse(archive, input.name, workspace));
  } finally {
    await archive.close();
  }
}

async function readSparse(archive: NpzArchive, file: string, workspace: Workspace): Promise<Matrix> {
  const formatArray = await archive.open("format");
  const format = await formatArray.text();
  await formatArray.finish();
  const layout = LAYOUTS.get(format);
  if (layout === undefined) {
    const problem = `damn does not read the sparse format ${quote(format)}. Convert the matrix with tocsr() first.`;
    throw new DamnError("UNSUPPORTED_FORMAT", problem, { file });
  }
  const shape = await readShape(archive, file);
  const data = await archive.open("data");
  checkSize(shape, data.length, { file });
  const listed = new EntryList(data.field, workspace);
  for await (const positions of layout({ archive, shape, data, workspace })) {
    const batch = { ...positions, values: await data.values(positions.rows.length) };
    listed.append(format === "dia" ? withoutPadding(batch, data.field) : batch);
  }
  await data.finish();
  archive.warnOfUnused();
  const { count } = listed;
  const entries = await assemble({ shape, symmetry: "general", entries: listed }, file, workspace);
  // A sum of duplicates need not fit the type of its terms.
  const scalarType = entries.count === count ? data.scalarType : undefined;
  return { shape, symmetry: "general", entries, scalarType, comments: "", attachments: [] };
}

async function readShape(archive: NpzArchive, file: string): Promise<Shape> {
  const array = await archive.open("shape");
  if (array.length !== 2) {
    const problem = `this is a ${array.length}-dimensional sparse array, not a matrix. Reshape it to two dimensions first.`;
    throw new DamnError("UNSUPPORTED_FORMAT", problem, { file });
  }
  const [rows, cols] = await array.wholes(2);
  await array.finish();
  if (rows < 0 || cols < 0) throw array.invalid(`(${rows}, ${cols}) is not a shape.`);
  return [rows, cols];
}

/** Diagonals are stored in full, so a zero in one is no entry. SciPy drops them too. */
function withoutPadding(batch: Batch, field: Field): Batch {
  const lanes = VALUE_WORDS[field] / 2;
  const floats = floatsOf(batch);
  const isEntry = (k: number): boolean =>
    field === "integer"
      ? (batch.values[2 * k] | batch.values[2 * k + 1]) !== 0
      : floats[lanes * k] !== 0 || floats[lanes * (k + 1) - 1] !== 0;
  const picks = batch.rows.map((_, k) => k).filter((k) => batch.rows[k] !== PADDING && isEntry(k));
  const kept = allocateBatch(picks.length, field);
  pickEntries(batch, picks, kept);
  return kept;
}
