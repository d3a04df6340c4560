import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { blamingWrappers, type Input, openInput } from "../interchange/input.js";
import type { ProblemFile } from "../interchange/problem/folder.js";
import { readProblemFiles, readProblemTar } from "../interchange/problem/read.js";
import { recognise } from "../interchange/recognise.js";
import { unwrap } from "../interchange/unwrap.js";
import type { Matrix } from "../matrix/matrix.js";
import { DamnError, withFile } from "../support/errors.js";
import type { Workspace } from "../work/workspace.js";

/** What becomes one .damn file: a download, a problem's folder, or a loose matrix. */
export interface Source {
  /** As the user would write it. */
  path: string;
  /** Its place in the sources' folder structure, with "/" between segments. */
  name: string;
  /** `name` without the extension of a file. */
  stem: string;
  /** From its absolute path. It tells a source that has changed from another of the same name. */
  id: string;
  files: ProblemFile[];
}

/** What the file system says about some files. While it stays the same, they need not be read again. */
export interface Stamp {
  bytes: number;
  token: string;
}

export function shortHash(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

export function stampOf(files: readonly ProblemFile[]): Stamp {
  let bytes = 0;
  const lines = files.map(({ name, path }) => {
    // Unlike the time of modification, the time of change cannot be set back.
    const { size, mtimeNs, ctimeNs } = withFile(path, () => statSync(path, { bigint: true }));
    bytes += Number(size);
    return `${size} ${mtimeNs} ${ctimeNs} ${name}`;
  });
  return { bytes, token: shortHash(lines.join("\n")) };
}

function isOneFile({ path, files }: Source): boolean {
  return files.length === 1 && files[0].path === path;
}

/** The SHA-256 of a single file, or else of the lines that `sha256sum` prints for the files. */
export async function hashSource(source: Source, workspace: Workspace): Promise<string> {
  if (isOneFile(source)) return hashFile(source.path, workspace);
  const listing = createHash("sha256");
  for (const file of source.files) listing.update(`${await hashFile(file.path, workspace)}  ${file.name}\n`);
  return listing.digest("hex");
}

export async function hashFile(path: string, workspace: Workspace): Promise<string> {
  const hash = createHash("sha256");
  const input = await openInput(path, workspace);
  try {
    for await (const chunk of input.chunks()) hash.update(chunk);
  } finally {
    await input.close();
  }
  return hash.digest("hex");
}

export async function readSource(source: Source, workspace: Workspace): Promise<Matrix> {
  const { path, files } = source;
  const download = isOneFile(source) ? await withContent(path, workspace, readIfTar) : undefined;
  return download ?? readProblemFiles(path, files, {}, workspace);
}

async function readIfTar(content: Input, workspace: Workspace): Promise<Matrix | undefined> {
  const format = await blamingWrappers(content, () => recognise(content));
  if (format !== "damn") return format === "tar" ? readProblemTar(content, {}, workspace) : undefined;
  const problem = "this is a .damn file already. Pack it with `damn convert --compress`, or copy it.";
  throw new DamnError("UNSUPPORTED_FORMAT", problem, { file: content.name });
}

/** For a file whose name says nothing. */
export async function looksLikeSource(path: string, workspace: Workspace): Promise<boolean> {
  try {
    return await withContent(path, workspace, async (content) => {
      const format = await recognise(content);
      // Any unknown text is recognised as "mtx".
      if (format === "mtx") return /^\W*%MatrixMarket/i.test(Buffer.from(await content.peek(64)).toString());
      return format === "rb" || format === "npz" || format === "tar";
    });
  } catch (error) {
    if (error instanceof DamnError) return false;
    throw error;
  }
}

async function withContent<T>(
  path: string,
  workspace: Workspace,
  use: (content: Input, workspace: Workspace) => Promise<T>,
): Promise<T> {
  const content = await unwrap(await openInput(path, workspace), workspace);
  try {
    return await use(content, workspace);
  } finally {
    await content.close();
  }
}
