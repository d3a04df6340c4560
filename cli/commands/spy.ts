import { formatBytes, formatCount } from "../../src/core/text.js";
import type { Terminal } from "../../src/plot/terminal.js";
import { defineCommand } from "../command.js";
import { jsonFlag, readFlags, workFlags } from "../flags.js";

const USUAL_COLUMNS = 80;

function describeStdout(): Terminal {
  const { stdout, env } = process;
  const stated = Math.trunc(Number(env.COLUMNS));
  // `hasColors` honours NO_COLOR, FORCE_COLOR and TERM.
  return {
    columns: stdout.columns || (stated > 0 ? stated : USUAL_COLUMNS),
    colour: stdout.isTTY === true && stdout.hasColors(),
  };
}

export const spy = defineCommand({
  name: "spy",
  summary: "Draw the sparsity pattern, in the given and the stored order",
  operands: { file: { describe: "A matrix in any supported format, or - for stdin" } },
  flags: {
    out: { type: "string", describe: "Write a .png or .svg file instead of drawing in the terminal" },
    ...jsonFlag,
    ...readFlags,
    ...workFlags,
  },
  examples: [
    ["damn spy beam.damn", "Draw it in the terminal"],
    ["damn spy beam.mtx --out beam.png", "Picture what convert would make of its order"],
  ],
  async run({ file, out, json: _, ...options }, context) {
    const { spyInTerminal, spyToFile } = await import("../../src/operations/spy.js");
    const source = context.source(file);
    const settings = { ...options, ...context.listeners() };
    if (out === undefined) {
      const { report, drawing } = await spyInTerminal(source, describeStdout(), settings);
      context.report(report, []);
      if (!context.json) process.stdout.write(drawing);
    } else {
      const report = await spyToFile(source, out, settings);
      const given = formatCount(report.originalBandwidth);
      const change = report.method === null ? ", order unchanged" : ` → ${formatCount(report.bandwidth)}`;
      context.report(report, [
        `${report.input} → ${out}   ${formatBytes(report.outputBytes)}, bandwidth ${given}${change}`,
      ]);
    }
  },
});
