/// <reference types="node" preserve="true" />

export { DamnError, type ErrorCode } from "./core/errors.js";
export type { Progress, Warning } from "./core/work-options.js";
export type { Header } from "./format/header.js";
export type { WriteReport } from "./formats/save.js";
export type { CsrInput } from "./matrix/from-csr.js";
export { type ConvertOptions, type ConvertReport, convert } from "./operations/convert.js";
export { type CsrOptions, type DamnMatrix, type OpenOptions, open } from "./operations/open.js";
export { type WriteOptions, write } from "./operations/write.js";
export type { Csr } from "./read/to-csr.js";
export type { SpmvOptions } from "./spmv/multiplier.js";
