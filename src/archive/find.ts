import { realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, parse, posix, relative, resolve, sep } from "node:path";
import { DamnError, withFile } from "../core/errors.js";
import { filesOfProblem, isProblemFolder, type Listing, listFolder, type Walker } from "../formats/problem/folder.js";
import {
  compareNames,
  formatByName,
  tenxMatrixPrefix,
  tenxTablePrefix,
  withoutExtension,
} from "../formats/problem/names.js";
import type { Workspace } from "../host/node/workspace.js";
import { isCatalogueFile } from "./catalogue.js";
import { type Failure, failureOf } from "./failure.js";
import { foldName, isOutputName } from "./output-names.js";
import { looksLikeSource } from "./read-source.js";
import { type Source, shortHash } from "./source.js";
import { isStagingName } from "./staging.js";

/** A file among the sources that no .damn file will hold. */
export interface LeftOut {
  path: string;
  reason: string;
}

export interface Findings {
  sources: Source[];
  leftOut: LeftOut[];
  failed: Failure[];
}

/** The sources in `paths` that fall to this shard, in the order of their names. `out` must exist. */
export async function findSources(
  paths: readonly string[],
  out: string,
  inShard: (key: string) => boolean,
  workspace: Workspace,
): Promise<Findings> {
  const finder = new Finder(out, inShard, workspace);
  const shared = paths.length > 1 ? sharedFolder(paths) : undefined;
  for (const path of paths) await finder.visitRoot(path, shared, paths.length === 1);
  const sources = [...finder.sources.values()].sort((a, b) => compareNames(a.name, b.name));
  return { sources, leftOut: finder.leftOut, failed: finder.failed };
}

/** The deepest folder that holds all paths, unless that is the root of the file system. */
function sharedFolder(paths: readonly string[]): string | undefined {
  let folder = dirname(resolve(paths[0]));
  const holdsAll = (): boolean => paths.every((path) => isInside(folder, dirname(resolve(path))));
  while (folder !== parse(folder).root && !holdsAll()) folder = dirname(folder);
  return folder === parse(folder).root ? undefined : folder;
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Without links among its folders. The last segment stays, since git-annex points it at each new version. */
function canonical(path: string): string {
  const absolute = resolve(path);
  return join(realpathSync.native(dirname(absolute)), basename(absolute));
}

class Finder {
  /** By id, so that a source that is named twice counts once. */
  readonly sources = new Map<string, Source>();
  readonly leftOut: LeftOut[] = [];
  readonly failed: Failure[] = [];
  readonly #out: string;
  readonly #inShard: (key: string) => boolean;
  readonly #workspace: Workspace;
  /** The folder from which the names below the current root count. */
  #base = "";

  constructor(out: string, inShard: (key: string) => boolean, workspace: Workspace) {
    this.#out = realpathSync.native(out);
    this.#inShard = inShard;
    this.#workspace = workspace;
  }

  async visitRoot(path: string, shared: string | undefined, isOnlyRoot: boolean): Promise<void> {
    this.#base = shared ?? dirname(resolve(path));
    await this.#attempt(path, async () => {
      const status = withFile(path, () => statSync(path));
      if (status.isFile()) return this.#addFiles(path, []);
      if (!status.isDirectory()) {
        const problem = "a source is read twice, so it must be a file or a folder. Save it to a file first.";
        throw new DamnError("UNSUPPORTED_FORMAT", problem, { file: path });
      }
      const folder = listFolder(path, this.#walker());
      if (isOnlyRoot && !isProblemFolder(folder)) this.#base = resolve(path);
      const known = this.sources.size;
      await this.#visitFolder(folder);
      this.#warnIfOutputInside(path, [...this.sources.values()].slice(known));
    });
  }

  #warnIfOutputInside(root: string, sources: Source[]): void {
    const folder = realpathSync.native(root);
    if (!sources.some(({ stem }) => isInside(folder, join(this.#out, `${stem}.damn`)))) return;
    const problem = "the archive lies inside this source. Move it out before you delete the folder.";
    this.#workspace.warn("ARCHIVE_INSIDE_SOURCE", `${root}: ${problem}`);
  }

  async #visitFolder(folder: Listing): Promise<void> {
    await this.#workspace.step("finding", this.sources.size);
    if (isProblemFolder(folder)) return this.#visitProblem(folder);
    await this.#visitLooseFiles(folder);
    for (const name of folder.folders) {
      const path = join(folder.path, name);
      if (name.startsWith(".")) this.#leaveOut(path, "a hidden folder");
      else await this.#attempt(path, () => this.#visitFolder(listFolder(path, this.#walker())));
    }
  }

  async #visitProblem(folder: Listing): Promise<void> {
    const nested: Listing[] = [];
    const files = filesOfProblem(folder, this.#walker(nested));
    const name = this.#nameOf(folder.path);
    this.#add({ path: folder.path, name, stem: name, id: shortHash(realpathSync.native(folder.path)), files });
    for (const child of nested) await this.#attempt(child.path, () => this.#visitFolder(child));
  }

  /** GEO keeps many 10x problems in one folder, and tells them apart by a prefix. */
  async #visitLooseFiles({ path: folder, files }: Listing): Promise<void> {
    const prefixes = new Set(files.map(tenxMatrixPrefix).filter((prefix) => prefix !== undefined));
    const tables = new Set(files.filter((file) => prefixes.has(tenxTablePrefix(file) as string)));
    for (const file of files.filter((name) => !tables.has(name))) {
      const path = join(folder, file);
      const prefix = tenxMatrixPrefix(file);
      const own = prefix === undefined ? [] : [...tables].filter((table) => tenxTablePrefix(table) === prefix);
      if (formatByName(file) !== undefined) this.#addFiles(path, own);
      else if (this.#isOurs(path)) await this.#visitUnknownFile(path);
    }
  }

  async #visitUnknownFile(path: string): Promise<void> {
    if (await looksLikeSource(path, this.#workspace)) this.#addFiles(path, []);
    else this.#leaveOut(path, path.endsWith(".damn") ? "a .damn file already" : "not part of any problem");
  }

  #addFiles(path: string, beside: string[]): void {
    const name = this.#nameOf(path);
    const companions = beside.map((file) => ({ name: file, path: join(dirname(path), file) }));
    const files = [{ name: posix.basename(name), path }, ...companions];
    this.#add({ path, name, stem: withoutExtension(name), id: shortHash(canonical(path)), files });
  }

  /** Sources that want one output name fall to one shard, which settles their names as a single run would. */
  #add(source: Source): void {
    if (this.#inShard(foldName(source.stem))) this.sources.set(source.id, source);
  }

  #isOurs(path: string): boolean {
    return this.#inShard(foldName(withoutExtension(this.#nameOf(path))));
  }

  #leaveOut(path: string, reason: string): void {
    if (this.#isOurs(path)) this.leftOut.push({ path, reason });
  }

  #nameOf(path: string): string {
    return relative(this.#base, resolve(path)).split(sep).join("/");
  }

  #walker(nested: Listing[] = []): Walker {
    return {
      ignores: (path) => this.#isOutput(path),
      onLeftOut: (path, reason) => this.#leaveOut(path, reason),
      onNestedProblem: (folder) => nested.push(folder),
    };
  }

  /** Only what the archive wrote is passed over, since its folder may hold sources too. */
  #isOutput(path: string): boolean {
    if (isStagingName(basename(path))) return true;
    if (isOutputName(path)) return isInside(this.#out, canonical(path));
    return isCatalogueFile(path) && dirname(canonical(path)) === this.#out;
  }

  /** Every shard reports a folder that it cannot list, since that may hide sources of its own. */
  async #attempt(path: string, visit: () => Promise<void>): Promise<void> {
    try {
      await visit();
    } catch (error) {
      this.#workspace.signal?.throwIfAborted();
      this.failed.push(failureOf(path, error));
    }
  }
}
