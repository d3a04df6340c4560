import { statSync } from "node:fs";
import { DamnError, withFile } from "../core/errors.js";
import type { Warning, WorkOptions } from "../core/work-options.js";
import { type Workspace, withWorkspace } from "../host/node/workspace.js";
import { CatalogueWriter, describesSameFile, readCatalogue } from "./catalogue.js";
import type { Failure } from "./failure.js";
import { compileQuery, type Query } from "./query.js";
import { type Row, type Scanned, scanArchive } from "./scan.js";
import { Staging } from "./staging.js";

export interface ListOptions extends Query, WorkOptions {
  /** Writes the catalogue and the page again. Without it nothing is written. */
  rebuild?: boolean;
}

export interface ListReport {
  problems: Row[];
  failed: Failure[];
  warnings: Warning[];
}

/** The problems in a folder that match the query, as the files themselves describe them. */
export async function list(folder: string, options: ListOptions = {}): Promise<ListReport> {
  const select = compileQuery(options);
  if (!withFile(folder, () => statSync(folder)).isDirectory()) {
    throw new DamnError("IO_ERROR", "this is not a folder. For one file, use `damn info`.", { file: folder });
  }
  return withWorkspace(options, async (workspace) => {
    if (options.rebuild) await rebuild(folder, workspace);
    const { files, unreadable } = await scanArchive(folder, workspace);
    if (isCatalogueStale(folder, files)) {
      const problem = "the catalogue and index.html lag behind the files. Add --rebuild to write them again.";
      workspace.warn("STALE_CATALOGUE", `${folder}: ${problem}`);
    }
    const failed = unreadable.map(({ file: _, ...failure }) => failure);
    return { problems: select(files.map(({ row }) => row)), failed, warnings: workspace.warnings };
  });
}

async function rebuild(folder: string, workspace: Workspace): Promise<void> {
  const staging = new Staging(folder);
  await new CatalogueWriter(folder, staging, workspace).finish().finally(() => staging.close());
}

/** A folder of .damn files that `damn archive` did not make needs no catalogue. */
function isCatalogueStale(folder: string, files: Scanned[]): boolean {
  const saved = readCatalogue(folder);
  if (saved.size === 0) return files.some(({ row }) => row.sourceBytes !== null);
  return saved.size !== files.length || !files.every((file) => describesSameFile(saved.get(file.row.file), file));
}
