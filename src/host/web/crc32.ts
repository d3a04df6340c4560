// The CRC-32 of zlib, which browsers do not offer, four bytes at a step.
const POLYNOMIAL = 0xedb88320;

/** Element 256·k + b is the remainder of byte b followed by k zero bytes. */
const REMAINDERS = new Int32Array(4 * 256);
for (let at = 0; at < REMAINDERS.length; at++) {
  let remainder = at < 256 ? at : REMAINDERS[at - 256];
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? POLYNOMIAL : 0);
  REMAINDERS[at] = remainder;
}

export function crc32(bytes: Uint8Array, previous = 0): number {
  let crc = ~previous;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc =
      REMAINDERS[768 + ((crc ^ bytes[at]) & 255)] ^
      REMAINDERS[512 + (((crc >>> 8) ^ bytes[at + 1]) & 255)] ^
      REMAINDERS[256 + (((crc >>> 16) ^ bytes[at + 2]) & 255)] ^
      REMAINDERS[(crc >>> 24) ^ bytes[at + 3]];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ REMAINDERS[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}
