import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { join } from "node:path";
import { formatBytes, plural } from "../../src/core/text.js";
import { VERSION } from "../../src/core/version.js";
import { backend } from "../../src/host/node/addon.js";
import type { Findings } from "../bench.js";
import { rewriteSection } from "./markdown.js";
import { targetTable } from "./targets.js";

/** The sentence that says how and where a suite's figures were measured. */
export function provenance(command: string, peerVersions: string[]): string {
  const cpu = `${cpus()[0]?.model.trim() ?? "an unknown CPU"} (${process.platform}-${process.arch})`;
  const machine = `${cpu}, ${plural(availableParallelism(), "core")}, ${formatBytes(totalmem())} of memory`;
  const versions = [`damn ${VERSION} (${backend.name})`, `Node ${process.versions.node}`, ...peerVersions];
  return `Measured by \`${command}\` on ${machine}; ${versions.join(", ")}.`;
}

/** Replaces one suite's targets, section and chart in the folder `docs`, and leaves the rest of the page. */
export function updatePage(docs: string, suite: string, suites: string[], { targets, blocks, chart }: Findings): void {
  const path = join(docs, "performance.md");
  const page = rewriteSection(readFileSync(path, "utf8"), suite, () => blocks.join("\n\n"));
  writeFileSync(
    path,
    rewriteSection(page, "targets", (old) => targetTable(suite, targets, suites, old)),
  );
  if (chart !== undefined) writeFileSync(join(docs, `${suite}.svg`), chart);
}
