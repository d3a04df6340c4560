import { DamnError } from "../../core/errors.js";
import { HttpFile, parseHttpUrl } from "./http-file.js";
import { blobFile, checkedReader, isRangeReader, type RemoteFile } from "./range-reader.js";

/** Whatever `openRemote` takes. */
export async function openRemoteFile(source: unknown, signal?: AbortSignal): Promise<RemoteFile> {
  if (typeof source === "string" || source instanceof URL) return HttpFile.open(parseHttpUrl(source), signal);
  if (source instanceof Blob) return blobFile(source, signal);
  if (isRangeReader(source)) return checkedReader(source, { name: "reader", detectsChanges: false }, signal);
  const problem = "openRemote takes a URL, a Blob, or an object with byteLength and read(offset, length).";
  throw new DamnError("INVALID_ARGUMENT", problem);
}
