import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { join } from "node:path";
import { formatBytes, plural } from "../../src/core/text.js";
import { VERSION } from "../../src/core/version.js";
import { backend } from "../../src/host/node/addon.js";
import type { Findings } from "../bench.js";
import { rewriteSection } from "./markdown.js";

/** The sentence that says how and where a suite's figures were measured. */
export function provenance(command: string, peerVersions: string[]): string {
  const cpu = `${cpus()[0]?.model.trim() ?? "an unknown CPU"} (${process.platform}-${process.arch})`;
  const machine = `${cpu}, ${plural(availableParallelism(), "core")}, ${formatBytes(totalmem())} of memory`;
  const versions = [`damn ${VERSION} (${backend.name})`, `Node ${process.versions.node}`, ...peerVersions];
  return `Measured by \`${command}\` on ${machine}; ${versions.join(", ")}.`;
}

/** The blocks below each heading, by the name of their marker: "suite" before the first, and then "suite: Heading". */
function sectionsOf(suite: string, blocks: string[]): Map<string, string[]> {
  let current: string[] = [];
  const sections = new Map([[suite, current]]);
  for (const block of blocks) {
    if (block.startsWith("### ")) {
      current = [];
      sections.set(`${suite}: ${block.slice(4)}`, current);
    } else current.push(block);
  }
  return sections;
}

/** Replaces one suite's sections, chart and data files in the folder `docs`, and leaves the rest of the page. */
export function updatePage(docs: string, suite: string, { blocks, chart, data = {} }: Findings): void {
  const path = join(docs, "performance.md");
  const sections = sectionsOf(suite, blocks);
  let page = readFileSync(path, "utf8");
  for (const [, name] of page.matchAll(new RegExp(`<!-- (${suite}(?:: .+?)?) -->`, "g"))) {
    page = rewriteSection(page, name, sections.get(name)?.join("\n\n") ?? "Not measured.");
  }
  writeFileSync(path, page);
  if (chart !== undefined) writeFileSync(join(docs, "images", `${suite}.svg`), chart);
  mkdirSync(join(docs, "data"), { recursive: true });
  for (const [name, table] of Object.entries(data)) writeFileSync(join(docs, "data", `${name}.tsv`), table);
}
