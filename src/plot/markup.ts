import { printable } from "../core/text.js";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** Makes any string plain text in XML or HTML, between tags or in a quoted attribute. */
export function escapeMarkup(text: string): string {
  // XML has no way to write most control characters, half a surrogate pair, U+FFFE or U+FFFF.
  return printable(text)
    .replace(/[\p{Surrogate}\p{Noncharacter_Code_Point}]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => ENTITIES[character]);
}
