import { join } from "node:path";
import type { Metadata, ScalarType, Shape, Symmetry } from "../core/kinds.js";
import { openContainer } from "../host/node/open-file.js";
import type { Workspace } from "../host/node/workspace.js";
import { findDamnFiles } from "./damn-files.js";
import { type Failure, failureOf } from "./failure.js";
import { stampOf } from "./source.js";

/** One problem of an archive, as its header describes it. */
export interface Row {
  name: string;
  /** Below the archive's folder, with "/" between segments. */
  file: string;
  kind: string;
  shape: Shape;
  entries: number;
  symmetry: Symmetry;
  scalarType: ScalarType;
  /** In the original order. */
  bandwidth: number;
  attachments: number;
  bytes: number;
  /** Null unless `damn archive` wrote the file. */
  sourceBytes: number | null;
  metadata: Metadata;
}

export interface Scanned {
  row: Row;
  /** The token of the file's `Stamp`. */
  stamp: string;
}

export interface Scan {
  files: Scanned[];
  unreadable: (Failure & { file: string })[];
}

/** Reads the header of every .damn file. These are the truth about an archive, whatever its catalogue says. */
export async function scanArchive(folder: string, workspace: Workspace): Promise<Scan> {
  const scan: Scan = { files: [], unreadable: [] };
  const fail = (file: string, error: unknown): void => {
    scan.unreadable.push({ file, ...failureOf(join(folder, file), error) });
  };
  const names = findDamnFiles(folder, fail);
  for (const [index, file] of names.entries()) {
    try {
      scan.files.push(scanFile(folder, file));
    } catch (error) {
      fail(file, error);
    }
    await workspace.step("cataloguing", index, names.length);
  }
  return scan;
}

export function scanFile(folder: string, file: string): Scanned {
  const path = join(folder, file);
  const stamp = stampOf([{ name: file, path }]).token;
  const container = openContainer(path);
  container.close();
  const { shape, entries, symmetry, scalarType, originalBandwidth, attachments = [], metadata = {} } = container.header;
  const row: Row = {
    name: String(metadata.name ?? file.slice(0, -".damn".length)),
    file,
    kind: String(metadata.kind ?? ""),
    shape,
    entries,
    symmetry,
    scalarType,
    bandwidth: originalBandwidth,
    attachments: attachments.length,
    bytes: container.byteLength,
    sourceBytes: typeof metadata.sourceBytes === "number" ? metadata.sourceBytes : null,
    metadata,
  };
  return { row, stamp };
}
