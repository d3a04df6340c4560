// The catalogue repeats the headers, and remembers what is slow to find out again. It can be deleted at any time.
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { DamnError } from "../core/errors.js";
import { compareNames } from "../formats/problem/names.js";
import { writeOutput } from "../host/node/output.js";
import type { Workspace } from "../host/node/workspace.js";
import { publish } from "./publish.js";
import { type Scanned, scanArchive } from "./scan.js";
import type { Staging } from "./staging.js";

const CATALOGUE_NAME = "damn-catalogue.json";
const PAGE_NAME = "index.html";
const PAGE_MARK = "<!-- Written by damn archive, which replaces this file. -->\n";
// Saving during a run takes at most about this share of its time.
const SAVING_SHARE = 0.02;

export interface Entry extends Scanned {
  thumbnail: string;
  /** The token of the source's `Stamp` when the file was last found to be whole and to match it. */
  sourceStamp?: string;
}

/** Whether `damn archive` would replace this file, were it in the archive's folder. */
export function isCatalogueFile(path: string): boolean {
  const name = basename(path);
  return name === CATALOGUE_NAME || (name === PAGE_NAME && readText(path)?.endsWith(PAGE_MARK) === true);
}

/** The entries by file. What cannot be read is as good as missing. */
export function readCatalogue(folder: string): Map<string, Entry> {
  try {
    const { problems } = JSON.parse(readText(join(folder, CATALOGUE_NAME)) ?? "") as { problems: Entry[] };
    const entries = problems.filter(({ thumbnail }) => typeof thumbnail === "string");
    return new Map(entries.map((entry) => [entry.row.file, entry]));
  } catch {
    return new Map();
  }
}

export function describesSameFile(entry: Entry | undefined, { row }: Scanned): entry is Entry {
  return isDeepStrictEqual(entry?.row, row);
}

/** Keeps the catalogue and the page of a folder that other runs may be writing to as well. */
export class CatalogueWriter {
  readonly #folder: string;
  readonly #staging: Staging;
  readonly #workspace: Workspace;
  readonly #own = new Map<string, Entry>();
  #nextSave = 0;
  #saving = Promise.resolve();

  constructor(folder: string, staging: Staging, workspace: Workspace) {
    this.#folder = folder;
    this.#staging = staging;
    this.#workspace = workspace;
  }

  /** Saves now and then, to spare other shards and the run after a kill the work. `finish` reports any failure. */
  record(entry: Entry): void {
    this.#own.set(entry.row.file, entry);
    const start = performance.now();
    if (start < this.#nextSave) return;
    this.#nextSave = Infinity;
    this.#saving = this.#writeCatalogue([...new Map([...readCatalogue(this.#folder), ...this.#own]).values()])
      .catch(() => {})
      .then(() => {
        this.#nextSave = start + (performance.now() - start) / SAVING_SHARE;
      });
  }

  /** Waits for a save that is under way. */
  settle(): Promise<void> {
    return this.#saving;
  }

  /**
   * Writes both files, and again until the folder has not changed meanwhile. That needs no lock: the last run to write
   * has looked afterwards, and a run that adds a file later still has its own writing to do.
   */
  async finish(): Promise<void> {
    await this.settle();
    let files = (await scanArchive(this.#folder, this.#workspace)).files;
    for (let written: Scanned[] | undefined; !isDeepStrictEqual(files, written); ) {
      const entries = await this.#complete(files);
      await this.#writeCatalogue(entries);
      await this.#writePage(entries);
      written = files;
      files = (await scanArchive(this.#folder, this.#workspace)).files;
    }
  }

  async #complete(files: Scanned[]): Promise<Entry[]> {
    const saved = readCatalogue(this.#folder);
    const entries: Entry[] = [];
    for (const file of files) {
      const known = [this.#own, saved]
        .map((map) => map.get(file.row.file))
        .filter((entry) => describesSameFile(entry, file));
      const untouched = known.filter(({ stamp }) => stamp === file.stamp);
      // Without a hash of the source, equal headers do not vouch for equal patterns.
      const alike = untouched[0] ?? (file.row.metadata.sourceSha256 === undefined ? undefined : known[0]);
      const entry = { ...file, thumbnail: alike?.thumbnail || (await this.#draw(file.row.file)) };
      entries.push({ ...entry, sourceStamp: untouched.find(({ sourceStamp }) => sourceStamp)?.sourceStamp });
      if (entry.thumbnail !== alike?.thumbnail) this.#own.set(file.row.file, entry);
    }
    return entries;
  }

  async #draw(file: string): Promise<string> {
    const { drawThumbnail } = await import("./read-back.js");
    try {
      return await drawThumbnail(join(this.#folder, file), this.#workspace);
    } catch (error) {
      if (!(error instanceof DamnError)) throw error;
      this.#workspace.warn("DAMAGED_FILE", error.message);
      return "";
    }
  }

  /** An entry a line, for grep and diff. */
  #writeCatalogue(entries: Entry[]): Promise<void> {
    const lines = entries
      .toSorted((a, b) => compareNames(a.row.file, b.row.file))
      .map((entry) => JSON.stringify(entry));
    return this.#write(CATALOGUE_NAME, `{"problems":[\n${lines.join(",\n")}\n]}\n`);
  }

  async #writePage(entries: Entry[]): Promise<void> {
    const path = join(this.#folder, PAGE_NAME);
    if (existsSync(path) && !isCatalogueFile(path)) {
      const problem = "damn did not write this page, and leaves it alone. Move it away to get the archive's page.";
      return this.#workspace.warn("PAGE_NOT_WRITTEN", `${path}: ${problem}`);
    }
    const { renderPage } = await import("./page/page.js");
    await this.#write(PAGE_NAME, renderPage(entries.map(({ row, thumbnail }) => ({ ...row, thumbnail }))) + PAGE_MARK);
  }

  async #write(name: string, text: string): Promise<void> {
    const path = join(this.#folder, name);
    if (readText(path) === text) return;
    const staged = this.#staging.newPath();
    await writeOutput(staged, [Buffer.from(text)], this.#workspace);
    await publish(staged, path, true);
  }
}

function readText(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}
