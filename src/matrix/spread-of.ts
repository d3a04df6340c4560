import type { Numbering } from "../entries/numbering.js";
import { addToSpread, emptySpread, type Spread } from "../entries/spread.js";
import type { Workspace } from "../host/node/workspace.js";
import type { EntryList } from "./entry-list.js";

export async function spreadOf(entries: EntryList, workspace: Workspace, renamed?: Numbering): Promise<Spread> {
  const spread = emptySpread();
  for (const batch of entries.patterns()) {
    addToSpread(spread, batch, renamed, workspace.threads);
    await workspace.step("measuring", spread.count, entries.count);
  }
  return spread;
}
