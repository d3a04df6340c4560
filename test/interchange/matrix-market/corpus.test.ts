import { createReadStream } from "node:fs";
import { describe, expect, test } from "vitest";
import { openInput } from "../../../src/interchange/input.js";
import { printMatrixMarket } from "../../../src/interchange/matrix-market/print.js";
import { readMatrix } from "../../../src/interchange/read-matrix.js";
import type { SourceLike } from "../../../src/interchange/source.js";
import { findDifference } from "../../../src/matrix/compare.js";
import { DamnError } from "../../../src/support/errors.js";
import { type Workspace, withWorkspace } from "../../../src/support/workspace.js";
import { CORPUS, corpusRows, describeAsCorpus } from "../../helpers/corpus.js";

// What a refusal must say, by the note in expected.tsv.
const CAUSES: [note: RegExp, message: RegExp][] = [
  [/unknown word/, /in the banner is no known/],
  [/no complete banner/, /no Matrix Market banner|HTML page/],
  [/size line/, /size line|names no symmetry/],
  [/fewer entries/, /ends after|ends within|is missing/],
  [/more entries/, /but the file has/],
  [/value missing/, /is missing/],
  [/extra column/, /extra column/],
  [/not a number|not an integer|words in place/, /is not a|extra column|is missing/],
  [/index out of range/, /is outside/],
  [/not square/, /must be square/],
  [/diagonal/, /diagonal/],
  [/pattern with/, /pattern/],
  [/beyond float64/, /beyond the range/],
  [/beyond int64/, /out of range/],
  [/beyond int32/, /exceeds the limits/],
];

const rows = corpusRows().filter(({ path, verdict }) => verdict !== "" && /\.mtx(\.\w+)?$/.test(path));

async function readFrom(source: SourceLike, workspace: Workspace) {
  return readMatrix(await openInput(source, workspace), {}, workspace);
}

describe.skipIf(CORPUS === undefined)("the corpus", () => {
  test("has files to read and to refuse", () => {
    expect(new Set(rows.map(({ verdict }) => verdict))).toEqual(new Set(["read", "refuse", "either"]));
  });

  test.each(rows.filter(({ verdict }) => verdict === "read"))("$path is read, and printed without loss", (row) =>
    withWorkspace({}, async (workspace) => {
      const highWaterMark = row.path.startsWith("conformance/") ? 251 : 1 << 20;
      const matrix = await readFrom(createReadStream(row.file, { highWaterMark }), workspace);
      expect(row).toMatchObject(await describeAsCorpus(matrix, workspace));
      const again = await readFrom(printMatrixMarket(matrix, workspace), workspace);
      expect(await findDifference(matrix, again, workspace)).toBeUndefined();
      expect(again.comments).toBe(matrix.comments);
    }),
  );

  test.each(rows.filter(({ verdict }) => verdict !== "read"))("$path: $note", ({ file, verdict, note }) =>
    withWorkspace({}, async (workspace) => {
      const outcome = await readFrom(file, workspace).catch((error: Error) => error);
      if (verdict === "either" && !(outcome instanceof Error)) {
        expect(workspace.warnings).not.toEqual([]);
        return;
      }
      const message = CAUSES.find(([pattern]) => pattern.test(note))?.[1] ?? note;
      expect(outcome).toBeInstanceOf(DamnError);
      expect(outcome).toMatchObject({ message: expect.stringMatching(message) });
    }),
  );
});
