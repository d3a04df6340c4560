import { join } from "node:path";
import { plural } from "../../src/core/text.js";
import { defineCommand } from "../command.js";
import { jsonFlag, workFlags } from "../flags.js";

export const extract = defineCommand({
  name: "extract",
  summary: "Get a problem's matrices and other files back",
  operands: { file: { describe: "A .damn file, or a folder of them", many: true } },
  flags: {
    out: { type: "string", describe: "The folder to write into", demandOption: true },
    force: { type: "boolean", describe: "Replace existing files that have other content" },
    ...jsonFlag,
    ...workFlags,
  },
  examples: [
    ["damn extract archive/HB/well1033.damn --out .", "Gives well1033/well1033.mtx and its companions"],
    ["damn extract archive --out restored", "Every problem, in the archive's folder structure"],
  ],
  async run({ file, out, json: _, ...options }, context) {
    const library = await import("../../src/archive/extract.js");
    const report = await library.extract(file, out, {
      ...options,
      ...context.listeners(),
      onExtracted({ source, files: [main, ...others] }) {
        const rest = others.length === 0 ? "" : ` and ${plural(others.length, "other file")}`;
        context.print([`${source} → ${join(out, main)}${rest}`]);
      },
    });
    for (const { message } of report.failed) context.fail(`failed: ${message}`);
    context.report(report, []);
  },
});
