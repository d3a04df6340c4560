// Superseded by bundles/zip.ts.
import type { Workspace } from "../../host/node/workspace.js";
import { zipMembers } from "../bundles/zip.js";
import type { Input } from "../input.js";
import { isNamedLikeAMatrix } from "../lookup.js";

export { isClutter } from "../bundles/member.js";

export const namedLikeAMatrix = ({ name }: { name: string }): boolean => isNamedLikeAMatrix(name);

export async function listZip(input: Input, _workspace: Workspace) {
  const files = (await zipMembers(input)).filter((member) => member.kind === "file");
  return files.map(({ name, open }) => ({ name, chunks: () => open().chunks() }));
}
