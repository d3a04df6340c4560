import { formatShape, plural } from "../../src/core/text.js";
import { defineCommand } from "../command.js";
import { jsonFlag, threadsFlag } from "../flags.js";

export const spmv = defineCommand({
  name: "spmv",
  summary: "Multiply a .damn file by one or several vectors",
  operands: { file: { describe: "A .damn file" } },
  flags: {
    x: { type: "string", describe: "A vector in each column: .mtx, .npy or text; - is stdin (default: ones)" },
    out: { type: "string", describe: "The product: .mtx, .npy or else text (default: stdout)" },
    ...jsonFlag,
    ...threadsFlag,
  },
  examples: [
    ["damn spmv beam.damn", "Print the row sums"],
    ["damn spmv beam.damn --x x.npy --out y.npy", "y = Ax, from and for NumPy"],
  ],
  async run({ file, x, out = "-", threads }, context) {
    const { multiply } = await import("../../src/operations/multiply.js");
    const options = { x: x && context.source(x), threads, ...context.listeners() };
    const report = await multiply(context.path(file), context.target(out, "text"), options);
    const numbers = plural(report.shape[0], report.complex ? "complex number" : "number");
    const result = report.vectors === 1 ? numbers : `${plural(report.vectors, "vector")} of ${numbers}`;
    context.report(report, [`${file} (${formatShape(report.shape)}) × ${x ?? "ones"} → ${out}   ${result}`]);
  },
});
