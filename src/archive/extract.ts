import { rmSync } from "node:fs";
import { basename, posix } from "node:path";
import type { Warning, WorkOptions } from "../core/work-options.js";
import { printMatrixMarket } from "../formats/matrix-market/print.js";
import { printNpz } from "../formats/npz/print.js";
import { formatByName } from "../formats/problem/names.js";
import { gzipChunks } from "../formats/wrappers/gzip.js";
import { openContainer } from "../host/node/open-file.js";
import { writeOutput } from "../host/node/output.js";
import { type Workspace, withWorkspace } from "../host/node/workspace.js";
import { toMatrix } from "../matrix/from-stored.js";
import type { Attachment, Matrix } from "../matrix/matrix.js";
import { damnFilesAt } from "./damn-files.js";
import { Destination, type StagedFile } from "./destination.js";
import { about, type Failure, failureOf } from "./failure.js";
import { withStored } from "./read-back.js";
import { RestoredNames } from "./restored-names.js";
import { Staging } from "./staging.js";

export interface ExtractOptions extends WorkOptions {
  /** Replaces files that were there before, with other content. */
  force?: boolean;
  /** Hears of each problem as soon as its files are in place. */
  onExtracted?: (problem: Extracted) => void;
}

export interface Extracted {
  source: string;
  /** Below the destination, the main matrix first. */
  files: string[];
}

export interface ExtractReport {
  extracted: Extracted[];
  failed: Failure[];
  warnings: Warning[];
}

/** A .damn file and where its content goes. */
interface Plan {
  path: string;
  /** The name of the main matrix, and the folder from which those of the attachments count. */
  main: string;
  folder: string;
}

/** Restores the files of every problem below `out`. A folder among `paths` keeps its structure. */
export function extract(paths: string[], out: string, options: ExtractOptions = {}): Promise<ExtractReport> {
  return withWorkspace(options, async (workspace) => {
    const report: ExtractReport = { extracted: [], failed: [], warnings: workspace.warnings };
    const fail = (path: string, error: unknown): void => {
      options.signal?.throwIfAborted();
      report.failed.push(failureOf(path, error));
    };
    const names = new RestoredNames();
    const plans = paths.flatMap((path) => planAll(path, names, fail));
    if (plans.length === 0) return report;

    const staging = new Staging(out);
    const destination = new Destination(out, options.force ?? false, workspace);
    try {
      for (const plan of plans) {
        const staged: StagedFile[] = [];
        try {
          const onWarning = ({ code, message }: Warning): void => workspace.warn(code, about(plan.path, message));
          await withWorkspace({ ...options, onWarning }, (own) => stage(plan, names, staging, staged, own));
          await destination.place(staged);
          const problem = { source: plan.path, files: staged.map(({ name }) => name) };
          report.extracted.push(problem);
          options.onExtracted?.(problem);
        } catch (error) {
          fail(plan.path, error);
        }
        for (const file of staged) rmSync(file.staged, { force: true });
      }
    } finally {
      staging.close();
    }
    return report;
  });
}

function planAll(path: string, names: RestoredNames, fail: (path: string, error: unknown) => void): Plan[] {
  return damnFilesAt(path, fail).flatMap((file) => {
    try {
      return [planOne(file.path, file.below, names)];
    } catch (error) {
      fail(file.path, error);
      return [];
    }
  });
}

/** The container has refused every name that is not a plain relative path. */
function planOne(path: string, below: string, names: RestoredNames): Plan {
  const container = openContainer(path);
  container.close();
  const { fileName, attachments = [] } = container.header;
  // Without leading dots, a stem is never "..".
  const stem =
    basename(path)
      .replace(/\.damn$/i, "")
      .replace(/^\.+/, "") || "matrix";
  const folder = fileName === undefined && attachments.length > 0 ? posix.join(below, stem) : below;
  const main = posix.join(folder, fileName ?? `${stem}.mtx`);
  for (const name of [main, ...attachments.map(({ name }) => posix.join(folder, name))]) names.reserve(name);
  return { path, main, folder };
}

function stage(
  { path, main, folder }: Plan,
  names: RestoredNames,
  staging: Staging,
  staged: StagedFile[],
  workspace: Workspace,
): Promise<void> {
  return withStored(path, async (stored) => {
    for (const member of membersOf(await toMatrix(stored, workspace), main, folder)) {
      const name = member.kind === "bytes" ? member.name : names.forMatrix(member.name);
      const chunks = member.kind === "bytes" ? member.bytes.chunks() : print(member.matrix, name, workspace);
      const file = { name, staged: staging.newPath() };
      staged.push(file);
      await writeOutput(file.staged, chunks, workspace);
    }
  });
}

/** The attachments of an attachment go into a folder that is named after it. */
function* membersOf(matrix: Matrix, name: string, folder: string): Generator<Attachment> {
  yield { name, kind: "matrix", matrix };
  for (const attachment of matrix.attachments) {
    const inner = posix.join(folder, attachment.name);
    if (attachment.kind === "bytes") yield { ...attachment, name: inner };
    else yield* membersOf(attachment.matrix, inner, `${inner}.attachments`);
  }
}

function print(matrix: Matrix, name: string, workspace: Workspace): AsyncIterable<Uint8Array> {
  const chunks = formatByName(name) === "npz" ? printNpz(matrix, workspace) : printMatrixMarket(matrix, workspace);
  return /\.gz$/i.test(name) ? gzipChunks(chunks, workspace.threads) : chunks;
}
