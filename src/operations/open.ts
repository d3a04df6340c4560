import { checkOptionNames } from "../core/options.js";
import { openContainer } from "../host/node/open-file.js";
import { openBytes } from "../open/open-bytes.js";
import { type DamnMatrix, OPEN_OPTION_NAMES, type OpenOptions, openMatrix } from "../open/open-matrix.js";

export type { DamnMatrix };

/**
 * Maps a .damn file, or takes its bytes, and checks its header. The entries are read only as calls need them.
 * Bytes are not copied, and must not change until the matrix is closed.
 */
export async function open(file: string | Uint8Array | ArrayBuffer, options: OpenOptions = {}): Promise<DamnMatrix> {
  if (typeof file !== "string") return openBytes(file, options);
  checkOptionNames("open", options, OPEN_OPTION_NAMES);
  return openMatrix(openContainer(file), options);
}
