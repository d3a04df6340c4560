// What the lists of invalid files share.
import type { ErrorCode } from "../../../src/core/errors.js";
import { assemble, changed, type Draft, type Keys } from "./container.js";
import { CSR, mapped } from "./mapped.js";
import { type Matrix, matrixOf } from "./matrix.js";
import { at, FORMAT_EXAMPLE } from "./samples.js";
import { littleEndian } from "./values.js";

export interface InvalidFile {
  name: string;
  rule: string;
  code: ErrorCode;
  mentions?: string;
  bytes: Uint8Array;
}

/** The files that break one rule, by name. */
export function breaking(
  rule: string,
  code: ErrorCode,
  files: Record<string, Draft | Uint8Array>,
  mentions?: string,
): InvalidFile[] {
  return Object.entries(files).map(([name, file]) => ({
    name,
    rule,
    code,
    mentions,
    bytes: file instanceof Uint8Array ? file : assemble(file),
  }));
}

export const badHeader = (rule: string, files: Record<string, Draft | Uint8Array>) =>
  breaking(`FORMAT.md ${rule}`, "INVALID_HEADER", files);
export const badData = (rule: string, files: Record<string, Draft | Uint8Array>) =>
  breaking(`FORMAT.md ${rule}`, "INVALID_DATA", files);

export const PLAIN = mapped(FORMAT_EXAMPLE);

export const withKeys = (keys: Keys): Draft => changed(PLAIN, keys);
export const withPartKeys = (keys: Keys): Draft => mapped(FORMAT_EXAMPLE, { ...CSR, keys });
export const withSection = (name: string, bytes: number[], draft = PLAIN): Draft =>
  changed(draft, {}, { [name]: bytes });
export const withFiles = (...names: string[]): Draft =>
  mapped({ ...FORMAT_EXAMPLE, attachments: names.map((name) => ({ name, content: Uint8Array.of(1) })) });
export const withOrder = (matrix: Matrix, order: number[]): Draft =>
  withSection("order", littleEndian(32, order), mapped({ ...matrix, permutation: order.map(() => 0) }));
export const square = (entries: string, keys: Partial<Matrix> = {}): Matrix => matrixOf([3, 3], at(entries), keys);
