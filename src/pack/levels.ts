/** The levels of zstd that need no more memory than zstd-codec has. */
export const MIN_LEVEL = 1;
export const MAX_LEVEL = 22;
export const DEFAULT_LEVEL = 17;
