// Any source to a matrix.
import { statSync } from "node:fs";
import { withFile } from "../core/errors.js";
import { Container } from "../format/container.js";
import type { Workspace } from "../host/node/workspace.js";
import { toMatrix } from "../matrix/from-stored.js";
import type { Matrix } from "../matrix/matrix.js";
import { openStored, type StoredMatrix } from "../read/stored-matrix.js";
import { blamingWrappers, type Input, openInput } from "./input.js";
import type { Member } from "./problem/members.js";
import { readMatrix } from "./read-matrix.js";
import { checkReadOptions, type ReadOptions, refuseReadOptions } from "./read-options.js";
import { type Format, recognise, recogniseWrapper } from "./recognise.js";
import type { SourceLike } from "./source.js";
import { unwrap } from "./unwrap.js";

/** A source whose format is known and whose entries are yet to be read. */
export interface Recognised {
  name: string;
  format: Format | "folder" | "zip";
  /** Known for a regular file. */
  byteLength?: number;
  /** Set if the source is a .damn file. */
  stored?: StoredMatrix;
  read(): Promise<Matrix>;
}

const problemReaders = () => import("./problem/read.js");

async function readTar(input: Input, options: ReadOptions, workspace: Workspace): Promise<Matrix> {
  return (await problemReaders()).readProblemTar(input, options, workspace);
}

async function problemInZip(input: Input, workspace: Workspace): Promise<Member[] | undefined> {
  if ((await recogniseWrapper(input)) !== "zip") return undefined;
  const { isOneProblem, zipMembers } = await import("./problem/zip.js");
  const members = await zipMembers(input, workspace);
  return members && isOneProblem(members) ? members : undefined;
}

/** A piped or wrapped file is copied to its end first, so a wrapper's checksum is compared before the container's. */
async function openDamn(input: Input): Promise<StoredMatrix> {
  return openStored(new Container(await input.randomAccess(), input.name));
}

/** Opens a source for as long as `use` runs. */
export async function withSource<T>(
  source: SourceLike,
  options: ReadOptions,
  workspace: Workspace,
  use: (recognised: Recognised) => Promise<T>,
): Promise<T> {
  checkReadOptions(options);
  if (typeof source === "string" && withFile(source, () => statSync(source)).isDirectory()) {
    const read = async (): Promise<Matrix> => (await problemReaders()).readProblemFolder(source, options, workspace);
    return use({ name: source, format: "folder", read });
  }
  const outer = await openInput(source, workspace);
  let input = outer;
  try {
    const members = await problemInZip(outer, workspace);
    if (members !== undefined) {
      const read = async (): Promise<Matrix> =>
        (await problemReaders()).readMembers(outer.name, members, options, workspace);
      return await use({ name: outer.name, format: "zip", byteLength: outer.byteLength, read });
    }
    input = await unwrap(outer, workspace);
    const known = {
      name: input.name,
      format: await blamingWrappers(input, () => recognise(input)),
      byteLength: outer.byteLength,
    };
    if (known.format === "damn") {
      refuseReadOptions(options, "a .damn file", input.name);
      const stored = await openDamn(input);
      return await use({ ...known, stored, read: () => toMatrix(stored, workspace) });
    }
    const read = known.format === "tar" ? readTar : readMatrix;
    return await use({ ...known, read: () => read(input, options, workspace) });
  } finally {
    await input.close();
  }
}

export function loadMatrix(source: SourceLike, options: ReadOptions, workspace: Workspace): Promise<Matrix> {
  return withSource(source, options, workspace, ({ read }) => read());
}
