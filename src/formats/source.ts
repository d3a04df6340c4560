import { constants, openSync } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { Readable } from "node:stream";
import { bytesOf, CHUNK_BYTES, discard, type RandomAccess, uninitialised } from "../core/bytes.js";
import { DamnError, fromSystemError, withFile } from "../core/errors.js";
import { readFully } from "../host/node/file-io.js";

export type SourceLike = string | Readable | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string>;

/** Where the bytes of an input come from. */
export interface Source {
  /** Set for a regular file. */
  readonly file?: RandomAccess;
  /** Undefined at the end. A chunk is valid until the next call. */
  next(): Promise<Uint8Array | undefined>;
  close(): Promise<void>;
}

const SMALLEST_BUFFER = 1 << 16;

/** What messages call a source. */
export function nameOf(source: SourceLike): string {
  if (typeof source === "string") return source;
  // Comparing with `process.stdin` would open it.
  return source instanceof Readable && "fd" in source && source.fd === 0 ? "stdin" : "stream";
}

export async function openSource(source: SourceLike, name: string, signal?: AbortSignal): Promise<Source> {
  if (typeof source !== "string") return streamSource(source, name, signal);
  try {
    return await pathSource(source, name, signal);
  } catch (error) {
    throw fromSystemError(error, name);
  }
}

async function pathSource(path: string, name: string, signal?: AbortSignal): Promise<Source> {
  const status = await stat(path);
  if (status.isFile() || status.isDirectory()) return fileSource(await open(path), status.size, name);
  // Standard input may be a socket, which cannot be opened by its path.
  if (path === "/dev/stdin") return streamSource(process.stdin, name, signal);
  // A blocking read of a stalled pipe could not be given up, and would keep the process from exiting.
  if (status.isFIFO() && process.platform === "linux") {
    const { Socket } = await import("node:net");
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return streamSource(new Socket({ fd, writable: false }), name, signal);
  }
  return streamSource((await open(path)).createReadStream(), name, signal);
}

/** Fills one buffer in the background while the caller works on the other. */
function fileSource(handle: FileHandle, byteLength: number, name: string): Source {
  const bufferBytes = Math.max(SMALLEST_BUFFER, Math.min(CHUNK_BYTES, byteLength));
  const buffers = [uninitialised(bufferBytes), uninitialised(bufferBytes)];
  let position = 0;
  let turn = 0;
  let ahead: Promise<Uint8Array> | undefined;

  async function fill(): Promise<Uint8Array> {
    const buffer = buffers[turn++ % 2];
    const { bytesRead } = await handle.read(buffer, 0, buffer.length, position);
    position += bytesRead;
    return buffer.subarray(0, bytesRead);
  }

  function readInto(target: Uint8Array, offset: number): void {
    if (withFile(name, () => readFully(handle.fd, target, offset)) === target.length) return;
    throw new DamnError("TRUNCATED", "the file shrank while it was read. Try again when it is complete.", {
      file: name,
    });
  }

  return {
    file: { byteLength, readInto },
    async next() {
      const chunk = await (ahead ?? fill()).catch((error) => Promise.reject(fromSystemError(error, name)));
      if (chunk.length === 0) return undefined;
      ahead = fill();
      // The next call reports a failure.
      ahead.catch(ignore);
      return chunk;
    },
    async close() {
      await ahead?.catch(ignore);
      await handle.close();
      discard(...buffers);
    },
  };
}

interface Stream {
  next(): Promise<{ done?: boolean; value?: unknown }>;
  /** Must not wait for a `next` that has stalled. */
  cancel(): void;
}

function streamSource(source: Exclude<SourceLike, string>, name: string, signal?: AbortSignal): Source {
  const stream = adapt(source);
  return {
    async next() {
      const arrival = stream.next().catch((error) => Promise.reject(fromStreamError(error, name)));
      const { done, value } = await unlessAborted(arrival, signal);
      if (done) return undefined;
      if (typeof value === "string") return Buffer.from(value);
      if (ArrayBuffer.isView(value)) return bytesOf(value);
      throw new DamnError("INVALID_ARGUMENT", `the stream must give bytes or strings, not ${typeof value}s.`, {
        file: name,
      });
    },
    close: async () => stream.cancel(),
  };
}

function adapt(source: Exclude<SourceLike, string>): Stream {
  if (source instanceof ReadableStream) {
    if (source.locked) throw new DamnError("INVALID_ARGUMENT", "The input stream is locked to another reader.");
    const reader = source.getReader();
    return { next: () => reader.read(), cancel: () => void reader.cancel().catch(ignore) };
  }
  if (typeof source?.[Symbol.asyncIterator] !== "function") {
    throw new DamnError("INVALID_ARGUMENT", "The input must be a path, a stream or an async iterable of bytes.");
  }
  const iterator = source[Symbol.asyncIterator]();
  // The iterator listens only from its first step on, and reports an earlier error then.
  if (source instanceof Readable) source.on("error", ignore);
  return {
    next: async () => iterator.next(),
    cancel() {
      if (source instanceof Readable) source.destroy();
      else Promise.resolve(iterator.return?.()).catch(ignore);
    },
  };
}

function fromStreamError(error: unknown, name: string): unknown {
  const worded = fromSystemError(error, name);
  if (worded instanceof DamnError || (error instanceof Error && error.name === "AbortError")) return worded;
  const reason = error instanceof Error ? error.message : String(error);
  return new DamnError("IO_ERROR", `the stream failed: ${reason}`, { file: name, cause: error });
}

function unlessAborted<T>(arrival: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (signal === undefined) return arrival;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { once: true });
    arrival.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

function ignore(): void {}

/** For chunks that are made from another input, which sees to progress and aborts. It is closed too if `owned`. */
export function generatorSource(chunks: AsyncGenerator<Uint8Array, void>, owned?: { close(): Promise<void> }): Source {
  return {
    next: async () => (await chunks.next()).value ?? undefined,
    async close() {
      // Not awaited: it waits in line behind a read ahead, which may have stalled.
      chunks.return().catch(ignore);
      await owned?.close();
    },
  };
}
