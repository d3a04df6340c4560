import { existsSync } from "node:fs";
import { DamnError } from "../../src/core/errors.js";
import { formatBytes } from "../../src/core/text.js";
import { usageError } from "../arguments.js";
import { defineCommand } from "../command.js";
import { jsonFlag, readFlags, workFlags } from "../flags.js";
import { describeError, type ErrorReport } from "../output.js";

type Verdict = { file: string } & ({ ok: true; bytes: number; rounded: boolean } | { ok: false; error: ErrorReport });

export const verify = defineCommand({
  name: "verify",
  summary: "Check the checksums and the structure of .damn files",
  operands: { file: { describe: "A .damn file, a folder of them, or - for stdin", many: true } },
  flags: {
    against: { type: "string", describe: "Also compare every entry with this source, in any supported format" },
    ...jsonFlag,
    ...readFlags,
    ...workFlags,
  },
  examples: [
    ["damn verify archive", "Check each file in it, and go on after a bad one"],
    ["damn verify beam.damn --against beam.mtx", "Make sure before deleting the source"],
  ],
  async run({ file: paths, against, json: _, ...options }, context) {
    const { damnFilesAt } = await import("../../src/archive/damn-files.js");
    const verdicts: Verdict[] = [];
    const fail = (file: string, error: unknown): void => {
      if (!(error instanceof DamnError) || error.code === "INVALID_ARGUMENT") throw error;
      verdicts.push({ file, ok: false, error: describeError(error) });
      context.fail(`damn: ${error.message}`);
    };
    const isFolder = (path: string): boolean => path !== "-" && existsSync(`${path}/.`);
    const files = paths.flatMap((path) => (isFolder(path) ? damnFilesAt(path, fail).map((file) => file.path) : [path]));
    // The source is read anew for each file.
    const readsOfStdin = files.filter((file) => file === "-").length + (against === "-" ? files.length : 0);
    if (readsOfStdin > 1) throw usageError("stdin can be read only once. Name a file in its place.");
    const library = await import("../../src/operations/verify.js");
    const settings = { ...options, against: against && context.source(against), ...context.listeners() };
    for (const file of files) {
      try {
        const { bytes, header } = await library.verify(context.source(file), settings);
        verdicts.push({ file, ok: true, bytes, rounded: header.rounded !== undefined });
        const likeness = `, equal to ${against}${header.rounded ? ` only after rounding to ${header.scalarType}` : ""}`;
        context.print([`${file}   ok, ${formatBytes(bytes)}${against ? likeness : ""}`]);
      } catch (error) {
        fail(file, error);
      }
    }
    context.report({ ok: verdicts.every(({ ok }) => ok), files: verdicts, warnings: context.warnings }, []);
  },
});
