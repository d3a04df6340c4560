import { readSync, writeSync } from "node:fs";
import { MessageChannel, type MessagePort } from "node:worker_threads";

/** Bytes of known length that can be read in order. A chunk is valid until the next one is asked for. */
export interface ByteSequence {
  readonly byteLength: number;
  chunks(): Iterable<Uint8Array>;
}

/** Bytes in order, whose length need not be known. A chunk is valid until the next one is asked for. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Bytes of known length that can be read anywhere. */
export interface RandomAccess {
  readonly byteLength: number;
  /** Fills all of `target` from `offset` on. */
  readInto(target: Uint8Array, offset: number): void;
}

export interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
}

/** The same memory as another element type. */
export function viewAs<T>(Type: ArrayType<T>, view: ArrayBufferView): T {
  return new Type(view.buffer, view.byteOffset, view.byteLength / Type.BYTES_PER_ELEMENT);
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Memory of its own that is not zeroed, for callers that fill it. */
export function uninitialised(byteLength: number): Uint8Array {
  return bytesOf(Buffer.allocUnsafeSlow(byteLength));
}

export function readBytes(source: RandomAccess, offset: number, byteLength: number): Uint8Array {
  const bytes = uninitialised(byteLength);
  source.readInto(bytes, offset);
  return bytes;
}

export function sequenceOf(view: ArrayBufferView): ByteSequence {
  return {
    byteLength: view.byteLength,
    *chunks() {
      for (let done = 0; done < view.byteLength; done += CHUNK_BYTES) {
        yield new Uint8Array(view.buffer, view.byteOffset + done, Math.min(CHUNK_BYTES, view.byteLength - done));
      }
    },
  };
}

/** All bytes in one array. It grows with what really comes, whatever length was declared. */
export function concatenate(bytes: ByteSequence): Uint8Array {
  return Buffer.concat(Array.from(bytes.chunks(), (chunk) => new Uint8Array(chunk)));
}

export const CHUNK_BYTES = 1 << 22;
// Node refuses single reads and writes of 2 GiB.
const LARGEST_TRANSFER = 1 << 30;

/** Returns the number of bytes read, which is short only at the end of the file. */
export function readFully(fd: number, target: Uint8Array, position: number): number {
  let done = 0;
  while (done < target.length) {
    const count = readSync(fd, target.subarray(done, done + LARGEST_TRANSFER), { position: position + done });
    if (count === 0) break;
    done += count;
  }
  return done;
}

export function writeFully(fd: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) {
    const piece = bytes.subarray(done, done + LARGEST_TRANSFER);
    done += writeSync(fd, piece, 0, piece.length, position + done);
  }
}

let closedPort: MessagePort | undefined;

/**
 * Frees the whole buffers behind these views now. The collector would wait too long to keep a memory budget.
 * A buffer that is transferred to a closed port is detached and dropped.
 */
export function discard(...views: ArrayBufferView[]): void {
  if (closedPort === undefined) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  for (const { buffer } of views) {
    if (buffer instanceof ArrayBuffer && buffer.byteLength >= 1 << 16) closedPort.postMessage(null, [buffer]);
  }
}
