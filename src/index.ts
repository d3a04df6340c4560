/// <reference types="node" preserve="true" />
export type { Header } from "./container/header.js";
export { type ConvertOptions, type ConvertReport, convert } from "./convert.js";
export type { CsrInput } from "./matrix/from-csr.js";
export { type CsrOptions, type DamnMatrix, type OpenOptions, open } from "./open.js";
export type { WriteReport } from "./save.js";
export type { SpmvOptions } from "./spmv/multiplier.js";
export type { Csr } from "./stored/to-csr.js";
export { DamnError, type ErrorCode } from "./support/errors.js";
export type { Progress, Warning } from "./support/work-options.js";
export { type WriteOptions, write } from "./write.js";
