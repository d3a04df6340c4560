import { DamnError } from "../../core/errors.js";
import type { Workspace } from "../../host/node/workspace.js";
import { Input } from "../input.js";
import { generatorSource } from "../source.js";
import { listNames, type ZipMember } from "../wrappers/zip.js";
import { NpyArray } from "./npy.js";

// It only tells SciPy which of two classes to make.
const WITHOUT_CONTENT = "_is_array.npy";

/** The named arrays of an .npz file. Several can be read at a time. */
export class NpzArchive {
  readonly #input: Input;
  readonly #members: ZipMember[];
  readonly #workspace: Workspace;
  readonly #opened: Input[] = [];
  readonly #used = new Set([WITHOUT_CONTENT]);

  constructor(input: Input, members: ZipMember[], workspace: Workspace) {
    this.#input = input;
    this.#members = members;
    this.#workspace = workspace;
  }

  has(name: string): boolean {
    return this.#find(name) !== undefined;
  }

  /** Each call starts the array anew. */
  open(name: string): Promise<NpyArray> {
    const member = this.#find(name);
    if (member === undefined) {
      const problem = `this is no sparse matrix of SciPy's: it has no "${name}.npy", only ${listNames(this.#members)}.`;
      throw new DamnError("UNSUPPORTED_FORMAT", `${problem} Save it with scipy.sparse.save_npz.`, {
        file: this.#input.name,
      });
    }
    const source = generatorSource(member.chunks());
    const input = new Input(`${this.#input.name}(${member.name})`, source, this.#workspace, this.#input);
    this.#used.add(member.name);
    this.#opened.push(input);
    return NpyArray.open(input);
  }

  warnOfUnused(): void {
    const unused = this.#members.filter(({ name }) => !this.#used.has(name));
    if (unused.length === 0) return;
    this.#workspace.warn(
      "MEMBER_LEFT_OUT",
      `${this.#input.name}: left out ${listNames(unused)}, as no part of the matrix.`,
    );
  }

  /** Reads on in the open arrays, for `most` bytes each, so that damage is found by a checksum. */
  async checkWrappers(most?: number): Promise<void> {
    for (const input of this.#opened) await input.checkWrappers(most);
  }

  async close(): Promise<void> {
    for (const input of this.#opened) await input.close();
  }

  /** As in Python, the last of two members with one name counts. */
  #find(name: string): ZipMember | undefined {
    return this.#members.findLast((member) => member.name === `${name}.npy`);
  }
}
