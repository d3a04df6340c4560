import { crc32 } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { type RandomAccess, uninitialised } from "../../core/bytes.js";
import { DamnError } from "../../core/errors.js";
import { formatCount, plural, quote } from "../../core/text.js";
import type { Workspace } from "../../host/node/workspace.js";
import { Input } from "../input.js";
import { generatorSource } from "../source.js";
import { cutShort, damaged, type Layer, unsupported, wrongChecksum } from "./damage.js";
import { inflate } from "./inflate.js";

const MOST_MEMBERS = 10_000;
const PIECE_BYTES = 1 << 20;
const STORED = 0;
const DEFLATED = 8;
const OTHER_METHODS: Record<number, string> = { 9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "zstd", 95: "xz" };
// Folders, and what macOS and Windows add to a zip unasked.
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\._|\.DS_Store$|Thumbs\.db$|desktop\.ini$)/i;
const MATRIX_NAME = /\.(mtx|mm|rb|hb|[rcpi][suhzr][ae]|npz|damn|tar|tgz)(\.(gz|zst|bz2|xz|zip))*$/i;

export interface ZipMember {
  name: string;
  /** The checksum is compared after the last one. */
  chunks(): AsyncGenerator<Uint8Array, void>;
}

export function namedLikeAMatrix({ name }: { name: string }): boolean {
  return MATRIX_NAME.test(name);
}

export function isClutter({ name }: { name: string }): boolean {
  return CLUTTER.test(name);
}

/** The content of the only file in a zip, or of the only one that is named like a matrix. */
export async function* unzip(input: Input, workspace: Workspace): AsyncGenerator<Uint8Array, void> {
  const files = (await listZip(input, workspace)).filter((member) => !isClutter(member));
  const matrices = files.length === 1 ? files : files.filter(namedLikeAMatrix);
  if (matrices.length === 0) {
    const problem = `the zip holds no matrix${files.length > 0 ? `, only ${listNames(files)}` : ""}. Check the path.`;
    throw new DamnError("UNSUPPORTED_FORMAT", problem, { file: input.name });
  }
  if (matrices.length > 1) {
    const problem = `the zip holds several matrices: ${listNames(matrices)}. Unpack it and name one, or the folder.`;
    throw new DamnError("AMBIGUOUS_INPUT", problem, { file: input.name });
  }
  const others = files.filter((file) => file !== matrices[0]);
  if (others.length > 0) {
    workspace.warn("MEMBER_LEFT_OUT", `${input.name}: read ${listNames(matrices)}, and left out ${listNames(others)}.`);
  }
  yield* matrices[0].chunks();
}

/** The first three, and how many more. */
export function listNames(members: ZipMember[]): string {
  const named = members.slice(0, 3).map(({ name }) => quote(name));
  return named.join(", ") + (members.length > 3 ? ` and ${plural(members.length - 3, "other")}` : "");
}

/** The members can be read, several at a time, until `input` is closed. */
export async function listZip(input: Input, workspace: Workspace): Promise<ZipMember[]> {
  const bytes = await input.randomAccess();
  const layer = { kind: "zip", file: input.name };
  const members: ZipMember[] = [];
  for (const { entry, start } of await readDirectory(bytes, layer)) {
    const name = yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
    const chunks = () => {
      const packed = generatorSource(rangeOf(bytes, start, entry.compressedSize));
      return unpackMember(entry, new Input(input.name, packed, workspace, input), layer);
    };
    members.push({ name, chunks });
  }
  return members;
}

async function readDirectory(bytes: RandomAccess, layer: Layer): Promise<{ entry: Entry; start: number }[]> {
  // No name becomes a path here, so none needs to be refused as unsafe, as decoding them would.
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  try {
    const zip: ZipFile = await yauzl.fromRandomAccessReaderPromise(new Reader(bytes), bytes.byteLength, options);
    if (zip.entryCount > MOST_MEMBERS) {
      const problem = `the zip has more than ${formatCount(MOST_MEMBERS)} members. Unpack it and name a file.`;
      throw new DamnError("LIMIT_EXCEEDED", problem, { file: layer.file });
    }
    const located = [];
    for await (const entry of zip.eachEntry()) {
      located.push({ entry, start: (await zip.readLocalFileHeaderPromise(entry, { minimal: true })).fileDataStart });
    }
    return located;
  } catch (error) {
    if (error instanceof DamnError || !(error instanceof Error)) throw error;
    throw /truncated/.test(error.message) ? cutShort(layer) : damaged(layer, error.message, error);
  }
}

class Reader extends yauzl.RandomAccessReader {
  readonly #bytes: RandomAccess;

  constructor(bytes: RandomAccess) {
    super();
    this.#bytes = bytes;
  }

  override read(target: Buffer, offset: number, length: number, position: number, done: (error: Error | null) => void) {
    try {
      if (position + length > this.#bytes.byteLength) throw new Error("an offset lies past the end");
      this.#bytes.readInto(target.subarray(offset, offset + length), position);
      setImmediate(done, null);
    } catch (error) {
      setImmediate(done, error as Error);
    }
  }
}

async function* rangeOf(bytes: RandomAccess, start: number, byteLength: number): AsyncGenerator<Uint8Array, void> {
  const buffer = uninitialised(Math.min(byteLength, PIECE_BYTES));
  for (let done = 0; done < byteLength; done += buffer.length) {
    const piece = buffer.subarray(0, byteLength - done);
    bytes.readInto(piece, start + done);
    yield piece;
  }
}

/** yauzl compares no checksums, so members are unpacked here. */
async function* unpackMember(entry: Entry, packed: Input, layer: Layer): AsyncGenerator<Uint8Array, void> {
  const method = entry.compressionMethod;
  if (entry.isEncrypted()) throw unsupported(layer, "a password", "unzip -p");
  if (method !== STORED && method !== DEFLATED) {
    throw unsupported(layer, OTHER_METHODS[method] ?? `compression method ${method}`, "7z e -so");
  }
  let checksum = 0;
  let rest = entry.uncompressedSize;
  for await (const chunk of method === STORED ? packed.chunks() : inflate(packed, "raw", layer)) {
    rest -= chunk.length;
    if (rest < 0) break;
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (rest !== 0) throw damaged(layer, "a member does not have its declared size");
  if (checksum !== entry.crc32) throw wrongChecksum(layer);
}
