import { DamnError } from "../core/errors.js";
import { blamingWrappers, type Input, openInput } from "../formats/input.js";
import type { Member } from "../formats/problem/members.js";
import { readMembers, readProblemFiles, readProblemTar } from "../formats/problem/read.js";
import { zipMembers } from "../formats/problem/zip.js";
import { recognise, recogniseWrapper } from "../formats/recognise.js";
import { unwrap } from "../formats/unwrap.js";
import type { Workspace } from "../host/node/workspace.js";
import type { Matrix } from "../matrix/matrix.js";
import { isOneFile, type Source } from "./source.js";

export async function readSource(source: Source, workspace: Workspace): Promise<Matrix> {
  const { path, files } = source;
  const download = isOneFile(source)
    ? await withContent(path, workspace, {
        zip: (members) => readMembers(path, members, {}, workspace),
        other: readIfTar,
      })
    : undefined;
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
    return await withContent(path, workspace, { zip: async () => true, other: isMatrixOrTar });
  } catch (error) {
    // That is a zip of several matrices.
    if (error instanceof DamnError) return error.code === "AMBIGUOUS_INPUT";
    throw error;
  }
}

async function isMatrixOrTar(content: Input): Promise<boolean> {
  const format = await recognise(content);
  // Any unknown text is recognised as "mtx".
  if (format === "mtx") return /^\W*%MatrixMarket/i.test(Buffer.from(await content.peek(64)).toString());
  return format === "rb" || format === "npz" || format === "tar";
}

interface Uses<T> {
  /** For a zip with a matrix in it. */
  zip(members: Member[]): Promise<T>;
  /** For any other file, without its wrappers. */
  other(content: Input, workspace: Workspace): Promise<T>;
}

async function withContent<T>(path: string, workspace: Workspace, use: Uses<T>): Promise<T> {
  let input = await openInput(path, workspace);
  try {
    const members = (await recogniseWrapper(input)) === "zip" ? await zipMembers(input, workspace) : undefined;
    if (members !== undefined) return await use.zip(members);
    input = await unwrap(input, workspace);
    return await use.other(input, workspace);
  } finally {
    await input.close();
  }
}
