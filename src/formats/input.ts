import type { RandomAccess } from "../core/bytes.js";
import { DamnError } from "../core/errors.js";
import { Spool } from "../host/node/spool.js";
import type { Workspace } from "../host/node/workspace.js";
import { nameOf, openSource, type Source, type SourceLike } from "./source.js";

// Enough to reach the checksum of most files, and little enough to refuse a large one promptly.
const BYTES_CHECKED_AFTER_A_FAULT = 1 << 24;

/** Named bytes that are read once, from front to back. Whoever opens an input closes it. */
export class Input {
  /** For messages. */
  readonly name: string;
  readonly #source: Source;
  readonly #workspace: Workspace;
  /** The input out of which these bytes are unpacked. */
  readonly #wrapper?: Input;
  #pending: Uint8Array = new Uint8Array(0);
  #spool?: Spool;
  #failure?: { error: unknown };
  #taken = 0;
  #closed = false;

  constructor(name: string, source: Source, workspace: Workspace, wrapper?: Input) {
    this.name = name;
    this.#source = source;
    this.#workspace = workspace;
    this.#wrapper = wrapper;
  }

  /** Known for a regular file. */
  get byteLength(): number | undefined {
    return this.#source.file?.byteLength;
  }

  /** The next bytes, which stay unread: fewer only at the end. Valid until the next call of any method. */
  async peek(byteLength: number): Promise<Uint8Array> {
    if (this.#pending.length === 0) this.#pending = (await this.#pull()) ?? this.#pending;
    if (this.#pending.length < byteLength) {
      const copies = [new Uint8Array(this.#pending)];
      for (let length = this.#pending.length; length < byteLength; ) {
        const chunk = await this.#pull();
        if (chunk === undefined) break;
        copies.push(new Uint8Array(chunk));
        length += chunk.length;
      }
      this.#pending = Buffer.concat(copies);
    }
    return this.#pending.subarray(0, byteLength);
  }

  /** The next chunk, of 1 to `most` bytes, or undefined at the end. Valid until the next call of any method. */
  async read(most = Infinity): Promise<Uint8Array | undefined> {
    const chunk = this.#pending.length > 0 ? this.#pending : await this.#pull();
    if (chunk === undefined) return undefined;
    this.#pending = chunk.subarray(most);
    return chunk.subarray(0, most);
  }

  /** Reads into `target`, and returns the number of bytes, which is short only at the end. */
  async fill(target: Uint8Array): Promise<number> {
    let done = 0;
    while (done < target.length) {
      const chunk = await this.read(target.length - done);
      if (chunk === undefined) break;
      target.set(chunk, done);
      done += chunk.length;
    }
    return done;
  }

  /** Takes back the last `byteLength` bytes of the chunk that was just read. */
  unread(byteLength: number): void {
    const { buffer, byteOffset, length } = this.#pending;
    this.#pending = new Uint8Array(buffer, byteOffset - byteLength, length + byteLength);
  }

  /** All that is unread. A chunk is valid until the next one is asked for. Leaving the loop closes nothing. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    for (let chunk = await this.read(); chunk !== undefined; chunk = await this.read()) yield chunk;
  }

  /** All bytes of an input that has only been peeked at: the file itself, or else a copy. Valid until `close`. */
  async randomAccess(): Promise<RandomAccess> {
    if (this.#source.file !== undefined) return this.#counted(this.#source.file);
    this.#spool ??= new Spool(this.#workspace);
    for await (const chunk of this.chunks()) this.#spool.append(chunk);
    return this.#spool;
  }

  /** Reads on, for `most` bytes or to the end, where wrappers keep their checksums. A reader that stops early calls it. */
  async checkWrappers(most = Infinity): Promise<void> {
    if (this.#wrapper === undefined) return;
    let skipped = 0;
    for await (const chunk of this.chunks()) {
      skipped += chunk.length;
      if (skipped >= most) return;
    }
  }

  /** Reports how much of the outermost source was read, lets the event loop turn, and throws after an abort. */
  async step(): Promise<void> {
    if (this.#wrapper !== undefined) return this.#wrapper.step();
    await this.#workspace.step("reading", this.#taken, this.byteLength);
  }

  /** Also closes the stream or file. */
  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    this.#spool?.release();
    await this.#source.close();
  }

  /** Lets reads at random advance the progress too. */
  #counted(file: RandomAccess): RandomAccess {
    let read = 0;
    return {
      byteLength: file.byteLength,
      readInto: (target, offset) => {
        file.readInto(target, offset);
        read += target.length;
        this.#taken = Math.max(this.#taken, Math.min(read, file.byteLength));
      },
    };
  }

  async #pull(): Promise<Uint8Array | undefined> {
    // A source that has failed would look like one that has ended.
    if (this.#failure !== undefined) throw this.#failure.error;
    try {
      for (;;) {
        const chunk = await this.#source.next();
        this.#taken += chunk?.length ?? 0;
        await this.step();
        if (chunk?.length !== 0) return chunk;
      }
    } catch (error) {
      this.#failure = { error };
      throw error;
    }
  }
}

/** Opens a path (of a file, pipe or device), a Node or web stream, or any async iterable of bytes or strings. */
export async function openInput(source: SourceLike, workspace: Workspace, name?: string): Promise<Input> {
  const label = name ?? nameOf(source);
  return new Input(label, await openSource(source, label, workspace.signal), workspace);
}

/** Runs a reader. Damage to a wrapper shows first as nonsense inside it, so a wrong checksum is reported in its place. */
export async function blamingWrappers<T>(input: Pick<Input, "checkWrappers">, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof DamnError && error.code !== "LIMIT_EXCEEDED") {
      await input.checkWrappers(BYTES_CHECKED_AFTER_A_FAULT);
    }
    throw error;
  }
}
