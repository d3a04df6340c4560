// As a wrapper, a zip gives one file and leaves out the others. As a problem, it gives them all.
import type { Workspace } from "../../host/node/workspace.js";
import { Input } from "../input.js";
import { generatorSource } from "../source.js";
import { isClutter, listZip, namedLikeAMatrix } from "../wrappers/zip.js";
import type { Member } from "./members.js";
import { isMainByConvention, isMatrixName } from "./names.js";

/** The files of a zip, or undefined if none is named like a matrix. */
export async function zipMembers(zip: Input, workspace: Workspace): Promise<Member[] | undefined> {
  const files = (await listZip(zip, workspace)).filter(({ name }) => !name.endsWith("/"));
  if (!files.some(({ name }) => isMatrixName(name))) return undefined;
  return files.map(({ name, chunks }) => ({
    name,
    open: async () => new Input(`${zip.name}(${name})`, generatorSource(chunks()), workspace, zip),
  }));
}

/** Whether there are companions, and no doubt which file is the matrix. */
export function isOneProblem(members: Member[]): boolean {
  const files = members.filter((member) => !isClutter(member));
  const hasMain = files.filter(namedLikeAMatrix).length === 1 || files.some(({ name }) => isMainByConvention(name));
  return files.length > 1 && hasMain;
}
