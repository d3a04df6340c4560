// The entries of a matrix from memory, in any of its forms.

import { unlessAborted } from "../../core/abort.js";
import { SCALAR_TYPES, type ScalarType, type Shape, type Symmetry, WIDEST } from "../../core/kinds.js";
import { formatCount } from "../../core/text.js";
import { BATCH_ENTRIES, BatchBuffer } from "../../entries/batch.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { Matrix } from "../matrix.js";
import { EntryCollector } from "./collector.js";
import { checkBatchKeys, type Form } from "./keys.js";
import { csrPositions, type Positions, tripletPositions } from "./positions.js";
import { invalid } from "./refusal.js";
import type { BatchesInput, CsrInput, MatrixInput, Numbers, Triplets } from "./types.js";
import { scalarTypeOf, wordsOf } from "./values.js";

interface Kind {
  shape: Shape;
  symmetry: Symmetry;
  complex: boolean | undefined;
}

/** The whole matrix, or one of its batches. */
interface Piece {
  name: string;
  positions: Positions;
  values?: Numbers | null;
}

/** Unlike `for await`, this does not wait for a stalled iterable after an abort. */
async function* untilAborted<T>(iterable: AsyncIterable<T>, signal: AbortSignal): AsyncGenerator<T> {
  const iterator = iterable[Symbol.asyncIterator]();
  let step: IteratorResult<T> | undefined;
  try {
    for (;;) {
      step = await unlessAborted(Promise.resolve(iterator.next()), signal);
      if (step.done) return;
      yield step.value;
    }
  } finally {
    if (!step?.done) Promise.resolve(iterator.return?.()).catch(() => {});
  }
}

async function* piecesOfBatches(
  { batches }: BatchesInput,
  shape: Shape,
  name: string,
  signal?: AbortSignal,
): AsyncGenerator<Piece> {
  if (
    typeof batches !== "object" ||
    batches === null ||
    !(Symbol.iterator in batches || Symbol.asyncIterator in batches)
  ) {
    const remedy = typeof batches === "function" ? " Call the function, and pass what it returns." : "";
    throw invalid(name, `batches must be an iterable or an async iterable of { rows, cols, values }.${remedy}`);
  }
  let index = 0;
  for await (const batch of signal && Symbol.asyncIterator in batches ? untilAborted(batches, signal) : batches) {
    const batchName = `batch ${formatCount(index++)} of ${name}`;
    if (typeof batch !== "object" || batch === null) throw invalid(batchName, "it must be { rows, cols, values }.");
    checkBatchKeys(batch, batchName);
    yield { name: batchName, positions: tripletPositions(batch, shape, batchName), values: batch.values };
  }
}

function piecesOf(
  input: MatrixInput,
  form: Form,
  shape: Shape,
  name: string,
  signal?: AbortSignal,
): Piece[] | AsyncGenerator<Piece> {
  if (form === "batches") return piecesOfBatches(input as BatchesInput, shape, name, signal);
  const positions =
    form === "csr" ? csrPositions(input as CsrInput, shape, name) : tripletPositions(input as Triplets, shape, name);
  return [{ name, positions, values: (input as Triplets).values }];
}

function collectorFor(type: ScalarType, { symmetry }: Kind, name: string, workspace: Workspace): EntryCollector {
  const { field } = SCALAR_TYPES[type];
  if ((symmetry === "hermitian" && field !== "complex") || (symmetry === "skew-symmetric" && field === "pattern")) {
    throw invalid(name, `a ${field} matrix cannot be ${symmetry}.`);
  }
  return new EntryCollector(field, symmetry, workspace);
}

/** The type that holds the values of both. */
function widerOf(earlier: ScalarType, type: ScalarType, name: string): ScalarType {
  const [before, now] = [SCALAR_TYPES[earlier], SCALAR_TYPES[type]];
  if (before.field === now.field) return now.bytes > before.bytes ? type : earlier;
  throw invalid(
    name,
    `its values are ${type}, and those before are ${earlier}. Give every batch the same kind of values.`,
  );
}

export async function readEntries(
  input: MatrixInput,
  form: Form,
  kind: Kind,
  name: string,
  workspace: Workspace,
): Promise<Pick<Matrix, "entries" | "scalarType">> {
  let scalarType = WIDEST[kind.complex ? "complex" : "real"];
  let collector: EntryCollector | undefined;
  const buffer = new BatchBuffer("pattern");
  let done = 0;
  for await (const { name: pieceName, positions, values } of piecesOf(
    input,
    form,
    kind.shape,
    name,
    workspace.signal,
  )) {
    const type = scalarTypeOf(values, positions.count, kind.complex, pieceName);
    const { field } = SCALAR_TYPES[type];
    // An empty batch has no say in the type, unless all are empty.
    if (collector === undefined) scalarType = type;
    else if (positions.count > 0) scalarType = widerOf(scalarType, type, pieceName);
    for (let start = 0; start < positions.count; start += BATCH_ENTRIES) {
      collector ??= collectorFor(type, kind, name, workspace);
      const stop = Math.min(positions.count, start + BATCH_ENTRIES);
      const batch = buffer.take(stop - start);
      positions.read(start, batch.rows, batch.cols);
      const parts = field === "complex" ? 2 : 1;
      if (values) batch.values = wordsOf(values, start * parts, stop * parts, field === "integer", pieceName);
      collector.append(batch);
      done += stop - start;
      await workspace.step("reading", done, form === "batches" ? undefined : positions.count);
    }
    if (positions.count === 0) await workspace.step("reading", done);
  }
  buffer.release();
  collector ??= collectorFor(scalarType, kind, name, workspace);
  if (collector.field === "complex" && kind.complex === undefined) {
    const remedy = "Add complex: true if that is meant, and else cut values to the number of entries.";
    workspace.warn(
      "COMPLEX_INFERRED",
      `${name}: values has two numbers for each entry, so the matrix was taken as complex. ${remedy}`,
    );
  }
  return { entries: await collector.finish(kind.shape, name), scalarType };
}
