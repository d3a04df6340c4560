// Tells the version of a MAT-file from its first bytes, which come as Latin-1 characters.

export const VERSION4_HEADER_BYTES = 20;
const LONGEST_VERSION4_NAME = 256;

/** The header of each variable of a version 4 file. */
export interface Version4Header {
  bigEndian: boolean;
  /** 0 to 5, for float64, float32, int32, int16, uint16 and uint8. */
  precision: number;
  kind: "dense" | "text" | "sparse";
  rows: number;
  cols: number;
  isComplex: boolean;
  /** With its closing zero. */
  nameBytes: number;
}

export function parseVersion4Header(bytes: Buffer): Version4Header | undefined {
  if (bytes.length < VERSION4_HEADER_BYTES) return undefined;
  for (const bigEndian of [false, true]) {
    const [type, rows, cols, complex, nameBytes] = [0, 4, 8, 12, 16].map((at) =>
      bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at),
    );
    // The decimal digits of the type give the byte order, a zero, the precision and the kind.
    const digits = /^([01])0([0-5])([0-2])$/.exec(String(type).padStart(4, "0"))?.map(Number);
    if (digits?.[1] !== Number(bigEndian) || complex > 1 || nameBytes < 2 || nameBytes > LONGEST_VERSION4_NAME)
      continue;
    const kind = (["dense", "text", "sparse"] as const)[digits[3]];
    return { bigEndian, precision: digits[2], kind, rows, cols, isComplex: complex === 1, nameBytes };
  }
  return undefined;
}

export type MatVersion = { version: "4" | "7.3" } | { version: "5"; bigEndian: boolean };

/** From version 5 on, free text is followed by the version and by two letters that tell the byte order. */
export function matVersion(head: string): MatVersion | undefined {
  const mark = head.slice(124, 128);
  if (mark === "\x00\x01IM" || mark === "\x01\x00MI") return { version: "5", bigEndian: mark.endsWith("MI") };
  if (mark === "\x00\x02IM" || mark === "\x02\x00MI") return { version: "7.3" };
  const header = parseVersion4Header(Buffer.from(head, "latin1"));
  const name = head.slice(VERSION4_HEADER_BYTES, VERSION4_HEADER_BYTES + (header?.nameBytes ?? 0));
  return /^[ -~]+\0+$/.test(name) ? { version: "4" } : undefined;
}

/** Also true for a file that was cut within its header, which the reader explains. */
export function isMatFile(head: string): boolean {
  return /^MATLAB \d\.\d MAT-file/.test(head) || matVersion(head) !== undefined;
}
