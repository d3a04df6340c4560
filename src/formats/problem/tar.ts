import type { ReadEntry } from "tar";
import { DamnError } from "../../core/errors.js";
import { quote } from "../../core/text.js";
import type { Workspace } from "../../host/node/workspace.js";
import { Input } from "../input.js";
import { generatorSource } from "../source.js";
import type { Member } from "./members.js";

const BLOCK_BYTES = 512;
const RECORD_BYTES = 20 * BLOCK_BYTES;
const FILE_TYPES = ["File", "OldFile", "ContiguousFile"];
const WITHOUT_CONTENT: Record<string, string> = {
  Link: "a hard link",
  SymbolicLink: "a symbolic link",
  CharacterDevice: "a device",
  BlockDevice: "a device",
  FIFO: "a named pipe",
};
// The parser would hand on the map of holes in a sparse member as if it were content.
const SPARSE_MEMBER = /(^|\/)GNUSparseFile\.\d+\//;

/** The header of a member, or the next piece of its content. */
type Piece = ReadEntry | Uint8Array;

class MemberInput extends Input {
  readonly #tar: Input;

  constructor(tar: Input, name: string, chunks: AsyncGenerator<Uint8Array, void>, workspace: Workspace) {
    super(`${tar.name}(${name})`, generatorSource(chunks), workspace);
    this.#tar = tar;
  }

  /** Progress is that of the whole tar. */
  override step(): Promise<void> {
    return this.#tar.step();
  }
}

/**
 * MATLAB, which wrote the SuiteSparse downloads, pads a tar with what the record before left in its buffer.
 * Remembering that record tells such padding from a second tar, whose files would be lost.
 */
class LastRecord {
  readonly #bytes = new Uint8Array(RECORD_BYTES);

  remember(bytes: Uint8Array, offset: number): void {
    const tail = bytes.subarray(-RECORD_BYTES);
    const start = (offset + bytes.length - tail.length) % RECORD_BYTES;
    this.#bytes.set(tail.subarray(0, RECORD_BYTES - start), start);
    this.#bytes.set(tail.subarray(RECORD_BYTES - start));
  }

  isPadding(bytes: Uint8Array, offset: number): boolean {
    return bytes.every((byte, index) => byte === 0 || byte === this.#bytes[(offset + index) % RECORD_BYTES]);
  }
}

/** The files in a tar, in its order. Each can be read until the next is asked for. */
export async function* tarMembers(input: Input, workspace: Workspace): AsyncGenerator<Member> {
  const pieces = parse(input);
  for await (const entry of pieces) {
    if (entry instanceof Uint8Array || entry.type === "Directory") continue;
    const name = entry.path.replace(/^(\.\/)+/, "");
    if (entry.type in WITHOUT_CONTENT) {
      const what = WITHOUT_CONTENT[entry.type] + (entry.linkpath ? ` to ${quote(entry.linkpath)}` : "");
      workspace.warn("MEMBER_LEFT_OUT", `${input.name}: ${quote(name)} is ${what}, and was left out.`);
    } else if (FILE_TYPES.includes(entry.type) && !SPARSE_MEMBER.test(name)) {
      yield { name, open: async () => new MemberInput(input, name, content(pieces, entry.size), workspace) };
    } else {
      const problem = `${quote(name)} is a sparse or special member. Unpack the tar and give the folder instead.`;
      throw new DamnError("UNSUPPORTED_FORMAT", problem, { file: input.name });
    }
  }
}

async function* content(pieces: AsyncIterator<Piece>, size: number): AsyncGenerator<Uint8Array, void> {
  for (let rest = size; rest > 0; ) {
    // The parser gives exactly `size` bytes after a header, and `parse` throws if the input ends first.
    const bytes = (await pieces.next()).value as Uint8Array;
    rest -= bytes.length;
    yield bytes;
  }
}

/** Reads the input to its very end, since that is where a wrapper's checksum lies. */
async function* parse(input: Input): AsyncGenerator<Piece> {
  const { Parser } = await import("tar/parse");
  const ready: Piece[] = [];
  let current: ReadEntry | undefined;
  const record = new LastRecord();
  let offset = 0;
  let ended = false;
  const refuse = (code: "INVALID_INPUT" | "TRUNCATED", problem: string): never => {
    throw new DamnError(code, problem, { file: input.name, offset });
  };
  const parser = new Parser({ zstd: false })
    .on("entry", (entry: ReadEntry) => {
      current = entry;
      ready.push(entry);
      entry.on("data", (bytes) => ready.push(bytes));
    })
    .on("ignoredEntry", (entry: ReadEntry) => ready.push(entry))
    .on("warn", (_, cause) =>
      refuse("INVALID_INPUT", `the tar is damaged at byte ${offset} (${cause}). Fetch it again.`),
    )
    // Old writers end with one block of zeros, not two.
    .on("nullBlock", () => {
      ended = true;
    });

  for await (const chunk of input.chunks()) {
    let rest = chunk;
    while (rest.length > 0 && !ended) {
      // A copy, since the parser keeps a partial block; and no more than one member, to see where the tar ends.
      const bytes = Buffer.from(rest.subarray(0, current?.blockRemain || BLOCK_BYTES));
      parser.write(bytes);
      record.remember(bytes, offset);
      offset += bytes.length;
      rest = rest.subarray(bytes.length);
      yield* ready.splice(0);
    }
    if (!record.isPadding(rest, offset)) {
      refuse("INVALID_INPUT", `data follows the end of the tar. Unpack it with tar --ignore-zeros.`);
    }
    offset += rest.length;
  }
  if (!ended) refuse("TRUNCATED", `the tar is truncated: it stops at byte ${offset}, without its end. Fetch it again.`);
}
