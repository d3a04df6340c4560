import { DamnError } from "../../core/errors.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { Matrix } from "../../matrix/matrix.js";
import { blamingWrappers, type Input, openInput } from "../input.js";
import type { ReadOptions } from "../read-options.js";
import { filesOfProblem, isProblemFolder, listFolder, type ProblemFile, type Walker } from "./folder.js";
import { type Member, ProblemBuilder } from "./members.js";
import { chooseMain, isMainByConvention, isMatrixName } from "./names.js";
import { tarMembers } from "./tar.js";

/** A download as one matrix, with its other files as attachments. `input` is the tar itself, without a wrapper. */
export async function readProblemTar(input: Input, options: ReadOptions, workspace: Workspace): Promise<Matrix> {
  return blamingWrappers(input, () => readMembers(input.name, tarMembers(input, workspace), options, workspace));
}

export async function readMembers(
  source: string,
  members: Iterable<Member> | AsyncIterable<Member>,
  options: ReadOptions,
  workspace: Workspace,
): Promise<Matrix> {
  const problem = new ProblemBuilder(source, options, workspace);
  let hasMain = false;
  for await (const member of members) {
    const isMain: boolean = !hasMain && isMainByConvention(member.name);
    hasMain ||= isMain;
    await problem.add(member, isMain);
  }
  return problem.finish();
}

/** An unpacked problem, which gives the same matrix as its tar. */
export async function readProblemFolder(path: string, options: ReadOptions, workspace: Workspace): Promise<Matrix> {
  const walker: Walker = {
    onLeftOut: (file, reason) => workspace.warn("MEMBER_LEFT_OUT", `${file} is ${reason}, and was left out.`),
    onNestedProblem: (nested) => walker.onLeftOut(nested.path, "a problem of its own"),
  };
  const folder = listFolder(path, walker);
  if (!isProblemFolder(folder) && folder.files.filter(isMatrixName).length !== 1) {
    const problem =
      "this folder is not one problem: it has neither Name/Name.mtx nor a 10x Genomics matrix. " +
      "Name a file in it, or pack all of it with `damn archive`.";
    throw new DamnError("UNSUPPORTED_FORMAT", problem, { file: path });
  }
  return readProblemFiles(path, filesOfProblem(folder, walker), options, workspace);
}

/** Files that belong together. A single one is the matrix, whatever its name. */
export async function readProblemFiles(
  source: string,
  files: readonly ProblemFile[],
  options: ReadOptions,
  workspace: Workspace,
): Promise<Matrix> {
  const main = files.length === 1 ? files[0].name : chooseMain(files.map(({ name }) => name));
  const problem = new ProblemBuilder(source, options, workspace);
  for (const { name, path } of files) {
    await problem.add({ name, open: () => openInput(path, workspace) }, name === main);
  }
  return problem.finish(main);
}
