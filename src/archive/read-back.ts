import { openContainer } from "../container/container.js";
import { thumbnailOf } from "../plot/thumbnail.js";
import { openStored, type StoredMatrix } from "../stored/stored-matrix.js";
import type { Workspace } from "../work/workspace.js";

export async function withStored<T>(path: string, use: (stored: StoredMatrix) => Promise<T>): Promise<T> {
  const container = openContainer(path);
  try {
    return await use(await openStored(container));
  } finally {
    container.close();
  }
}

export function drawThumbnail(path: string, workspace: Workspace): Promise<string> {
  return withStored(path, (stored) => thumbnailOf(stored, workspace));
}
