export type { CsrInput } from "./input/types.js";
