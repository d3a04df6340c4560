import { formatByName, withoutExtension, withoutWrapper } from "../formats/problem/names.js";
import { foldName } from "./output-names.js";

/** Names the matrices that cannot come back in the format they had, without taking the name of another file. */
export class RestoredNames {
  readonly #taken = new Set<string>();
  readonly #chosen = new Map<string, string>();

  /** To be called for every file of the run before `forMatrix`. */
  reserve(name: string): void {
    this.#taken.add(foldName(name));
  }

  /** Rutherford-Boeing becomes Matrix Market, and of the wrappers only gzip is put back. */
  forMatrix(name: string): string {
    const chosen = this.#chosen.get(name) ?? this.#choose(name);
    this.#chosen.set(name, chosen);
    this.reserve(chosen);
    return chosen;
  }

  #choose(name: string): string {
    const gzip = /\.gz$/i.exec(name)?.[0] ?? "";
    let inner = formatByName(name) === "rb" ? `${withoutExtension(name)}.mtx` : withoutWrapper(name);
    if (formatByName(inner) === undefined && inner + gzip !== name) inner += ".mtx";
    if (inner + gzip === name) return name;
    for (let longer = gzip ? withoutWrapper(name) : name; this.#taken.has(foldName(inner + gzip)); inner = longer) {
      longer += ".mtx";
    }
    return inner + gzip;
  }
}
