// A user's program, compiled against the installed package's types and then run.
import { deepStrictEqual, rejects } from "node:assert";
import { convert, DamnError, open, write } from "damn-matrix";

await write("a.damn", {
  shape: [2, 2],
  rowptr: Int32Array.of(0, 1, 3),
  colids: Int32Array.of(0, 0, 1),
  values: Float64Array.of(2, 3, 4),
});
const report = await convert("a.damn", "a.mtx", { onWarning: ({ message }) => console.warn(message) });
deepStrictEqual(report.entries, 3);

const matrix = await open("a.damn");
const y: Float64Array = matrix.spmv(Float64Array.of(1, 10));
deepStrictEqual([...y], [2, 43]);
matrix.close();

// @ts-expect-error The types must refuse what the library refuses.
await rejects(convert("a.mtx", "b.damn", { reorder: "sideways" }), DamnError);
