import { statSync } from "node:fs";
import { join, posix } from "node:path";
import { DamnError, withFile } from "../core/errors.js";
import { listFolder } from "../formats/problem/folder.js";
import { compareNames } from "../formats/problem/names.js";
import { isStagingName } from "./staging.js";

/** The .damn files in and below a folder, in the order of their names. */
export function findDamnFiles(folder: string, onUnlisted: (path: string, error: unknown) => void): string[] {
  const walk = (prefix: string): string[] => {
    const { files, folders } = listFolder(join(folder, prefix), { onLeftOut() {}, onNestedProblem() {} });
    const below = folders.flatMap((name) => {
      try {
        return isStagingName(name) ? [] : walk(`${prefix}${name}/`);
      } catch (error) {
        onUnlisted(`${prefix}${name}`, error);
        return [];
      }
    });
    // macOS keeps the attributes of X in ._X on disks that have no room for them.
    return [...files.filter((name) => /^(?!\._).*\.damn$/s.test(name)).map((name) => prefix + name), ...below];
  };
  return walk("").sort(compareNames);
}

/** The file at `path`, or the .damn files in the folder there, each with its own folder below that. */
export function damnFilesAt(
  path: string,
  fail: (path: string, error: unknown) => void,
): { path: string; below: string }[] {
  try {
    if (!withFile(path, () => statSync(path)).isDirectory()) return [{ path, below: "." }];
    const files = findDamnFiles(path, (folder, error) => fail(join(path, folder), error));
    if (files.length > 0) return files.map((file) => ({ path: join(path, file), below: posix.dirname(file) }));
    throw new DamnError("IO_ERROR", "there is no .damn file in this folder. Check the path.", { file: path });
  } catch (error) {
    fail(path, error);
    return [];
  }
}
