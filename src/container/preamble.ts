import { crc32 } from "node:zlib";
import { type RandomAccess, readBytes } from "../support/bytes.js";
import { DamnError, type ErrorCode } from "../support/errors.js";
import { LIMITS } from "../support/limits.js";
import { formatCount } from "../support/text.js";

const MAGIC = Buffer.from("\x89DAMN\r\n\x1a", "latin1");
const VERSION = 1;
const VERSION_AT = 8;
const LENGTH_AT = 12;
const CHECKSUM_AT = 16;
export const PREAMBLE_BYTES = 20;

function checksumOf(preamble: Uint8Array, header: Uint8Array): number {
  const start = crc32(preamble.subarray(0, CHECKSUM_AT));
  // zlib answers 0 for an empty buffer, whatever it was to continue from.
  return header.length === 0 ? start : crc32(header, start);
}

export function encodePreamble(header: Uint8Array): Uint8Array {
  const preamble = Buffer.alloc(PREAMBLE_BYTES);
  MAGIC.copy(preamble);
  preamble.writeUInt32LE(VERSION, VERSION_AT);
  preamble.writeUInt32LE(header.length, LENGTH_AT);
  preamble.writeUInt32LE(checksumOf(preamble, header), CHECKSUM_AT);
  return preamble;
}

/** Checks the preamble, and returns the header that it vouches for. */
export function readHeaderBytes(source: RandomAccess, file: string): Uint8Array {
  const fail = (code: ErrorCode, section: string, offset: number, problem: string): DamnError =>
    new DamnError(code, problem, { file, section, offset });
  const cutShort = (section: string): DamnError => {
    const problem = `the file ends at byte ${source.byteLength}, inside the ${section}. Copy or download it again.`;
    return fail("TRUNCATED", section, source.byteLength, problem);
  };

  const preamble = Buffer.alloc(Math.min(PREAMBLE_BYTES, source.byteLength));
  source.readInto(preamble, 0);
  if (!preamble.subarray(0, MAGIC.length).equals(MAGIC.subarray(0, preamble.length))) {
    const problem = preamble.subarray(0, MAGIC.length).includes("DAMN")
      ? "the magic in the preamble is damaged, as by a transfer in text mode. Copy the file again in binary mode."
      : "this is not a .damn file, or its preamble is damaged. `damn convert` makes one from other formats, and from a compressed copy.";
    throw fail("NOT_DAMN", "preamble", 0, problem);
  }
  if (preamble.length < PREAMBLE_BYTES) throw cutShort("preamble");

  const version = preamble.readUInt32LE(VERSION_AT);
  if (version !== VERSION) {
    const problem = `the preamble gives format version ${version}, and this release reads version ${VERSION}. Upgrade damn.`;
    throw fail("UNSUPPORTED_VERSION", "preamble", VERSION_AT, problem);
  }
  const length = preamble.readUInt32LE(LENGTH_AT);
  if (length > LIMITS.headerBytes) {
    const problem = `the preamble claims a header of ${formatCount(length)} bytes, more than the format allows. The file is damaged.`;
    throw fail("INVALID_HEADER", "preamble", LENGTH_AT, problem);
  }
  if (PREAMBLE_BYTES + length > source.byteLength) throw cutShort("header");

  const header = readBytes(source, PREAMBLE_BYTES, length);
  if (checksumOf(preamble, header) !== preamble.readUInt32LE(CHECKSUM_AT)) {
    const problem = "the header does not match its checksum. The file is damaged: restore it from a copy.";
    throw fail("CHECKSUM_MISMATCH", "header", PREAMBLE_BYTES, problem);
  }
  return header;
}
