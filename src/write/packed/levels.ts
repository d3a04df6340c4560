// Apart from the packer, so that the help can name them without loading it.
export const MIN_LEVEL = 1;
export const MAX_LEVEL = 22;
export const DEFAULT_LEVEL = 17;
