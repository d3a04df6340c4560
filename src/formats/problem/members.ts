import { posix } from "node:path";
import { DamnError } from "../../core/errors.js";
import type { Metadata } from "../../core/kinds.js";
import { quote } from "../../core/text.js";
import { isSafeName } from "../../format/names.js";
import { Spool } from "../../host/node/spool.js";
import type { Workspace } from "../../host/node/workspace.js";
import type { Attachment, Matrix } from "../../matrix/matrix.js";
import { type Input, openInput } from "../input.js";
import { readMatrix } from "../read-matrix.js";
import type { ReadOptions } from "../read-options.js";
import { metadataFromComments } from "./metadata.js";
import { chooseMain, compareNames, foldersAbove, formatByName, isMatrixName, withoutExtension } from "./names.js";

/** One file of a problem. */
export interface Member {
  /** Relative, with "/" between segments, such as "bfly/bfly_G_01.mtx". */
  name: string;
  open(): Promise<Input>;
}

/** Gathers the files of one problem, in any order, into one matrix with attachments. */
export class ProblemBuilder {
  readonly #source: string;
  readonly #options: ReadOptions;
  readonly #workspace: Workspace;
  readonly #members = new Map<string, Attachment>();
  readonly #unreadable = new Map<string, DamnError>();
  readonly #folders = new Set<string>();

  constructor(source: string, options: ReadOptions, workspace: Workspace) {
    this.#source = source;
    this.#options = options;
    this.#workspace = workspace;
  }

  /** A main matrix has to parse, so no copy of its text is kept to fall back on. */
  async add({ name, open }: Member, isMain: boolean): Promise<void> {
    this.#admit(name);
    const input = await open();
    try {
      this.#members.set(name, await (isMain ? this.#parse(name, input) : this.#readCompanion(name, input)));
    } finally {
      await input.close();
    }
  }

  finish(mainName = this.#chooseMain()): Matrix {
    const main = this.#members.get(mainName);
    if (main?.kind !== "matrix") throw this.#unreadable.get(mainName);
    for (const [name, error] of this.#unreadable) {
      this.#workspace.warn("KEPT_AS_BYTES", `${quote(name)} is kept byte for byte, not as a matrix. ${error.message}`);
    }
    for (const member of [...this.#members.values()].sort(byName)) {
      if (member.kind === "matrix") this.#adoptAttachments(member.name, member.matrix);
    }
    const attachments = [...this.#members.values()].filter((member) => member !== main).sort(byName);
    const metadata = metadataFromComments(main.matrix.comments) ?? this.#metadataBeside(mainName);
    return { ...main.matrix, fileName: mainName, attachments, metadata };
  }

  #admit(name: string): void {
    const refuse = (fault: string): never => {
      const problem = `${quote(name, 200)} ${fault}. Rename it, in an unpacked copy if this is a tar.`;
      throw new DamnError("INVALID_INPUT", problem, { file: this.#source });
    };
    if (!isSafeName(name)) {
      refuse('is an unsafe name: it must be relative, without ".." or a backslash');
    }
    if (name.includes("\uFFFD")) refuse("is not UTF-8, so the name could not be restored");
    if (this.#members.has(name)) refuse("occurs twice");
    const folders = foldersAbove(name);
    if (this.#folders.has(name) || folders.some((folder) => this.#members.has(folder))) {
      refuse("needs one name to be both a file and a folder");
    }
    for (const folder of folders) this.#folders.add(folder);
  }

  async #parse(name: string, input: Input): Promise<Attachment> {
    return { name, kind: "matrix", matrix: await readMatrix(input, this.#options, this.#workspace) };
  }

  async #readCompanion(name: string, input: Input): Promise<Attachment> {
    const bytes = new Spool(this.#workspace);
    for await (const chunk of input.chunks()) bytes.append(chunk);
    if (!isMatrixName(name)) return { name, kind: "bytes", bytes };
    const copy = await openInput(replay(bytes), this.#workspace, input.name);
    try {
      const parsed = await this.#parse(name, copy);
      bytes.release();
      return parsed;
    } catch (error) {
      if (!(error instanceof DamnError) || error.code === "IO_ERROR") throw error;
      this.#unreadable.set(name, error);
      return { name, kind: "bytes", bytes };
    } finally {
      await copy.close();
    }
  }

  #chooseMain(): string {
    const main = chooseMain([...this.#members.keys()]);
    if (main !== undefined) return main;
    const holdsTars = [...this.#members.keys()].some((name) => formatByName(name) === "tar");
    const problem = holdsTars
      ? "it holds further tars and no matrix. Unpack it, and name those or their folder."
      : "there is no matrix in it. A problem has a Matrix Market (.mtx) or Rutherford-Boeing (.rb) file.";
    throw new DamnError("UNSUPPORTED_FORMAT", problem, { file: this.#source });
  }

  /** The right-hand sides inside a Harwell-Boeing file become files beside it, named as SuiteSparse names them. */
  #adoptAttachments(owner: string, matrix: Matrix): void {
    for (const attachment of matrix.attachments) {
      let name = `${withoutExtension(owner)}_${posix.basename(attachment.name)}`;
      while (this.#members.has(name) || this.#folders.has(name)) name = name.replace(/(\.[^./]*)?$/, "_$1");
      this.#members.set(name, { ...attachment, name });
    }
    matrix.attachments = [];
  }

  /** Rutherford-Boeing has no room for the collection's comment block, which is in Name.txt instead. */
  #metadataBeside(mainName: string): Metadata | undefined {
    const notes = this.#members.get(`${withoutExtension(mainName)}.txt`);
    if (notes?.kind !== "bytes") return undefined;
    let text = "";
    const decoder = new TextDecoder();
    for (const chunk of notes.bytes.chunks()) {
      text += decoder.decode(chunk, { stream: true });
      if (text.length >= 1 << 16) break;
    }
    return metadataFromComments(text);
  }
}

function byName(a: Attachment, b: Attachment): number {
  return compareNames(a.name, b.name);
}

async function* replay(bytes: Spool): AsyncGenerator<Uint8Array> {
  yield* bytes.chunks();
}
