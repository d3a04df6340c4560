import { plural } from "../../core/text.js";
import { escapeMarkup } from "../../plot/markup.js";

/** What the table of problems does not show. */
export interface Notices {
  failed?: readonly { message: string }[];
  missing?: readonly { file: string }[];
  earlierVersions?: readonly string[];
}

export function renderNotices({ failed = [], missing = [], earlierVersions = [] }: Notices): string {
  const messages = failed.map(({ message }) => message);
  const files = missing.map(({ file }) => file);
  return [
    notice(`${plural(failed.length, "source")} could not be packed`, messages, true),
    notice(`${plural(missing.length, "file is", "files are")} missing or damaged`, files, true),
    notice(`${plural(earlierVersions.length, "earlier version")} kept aside`, earlierVersions, false),
  ].join("");
}

function notice(summary: string, items: readonly string[], isAlert: boolean): string {
  if (items.length === 0) return "";
  const list = items.map((item) => `<li>${escapeMarkup(item)}</li>`).join("");
  return `<details${isAlert ? ' class="alert" open' : ""}><summary>${summary}</summary><ul>${list}</ul></details>\n`;
}
