import fc from "fast-check";
import { expect, test } from "vitest";
import { escapeMarkup } from "../../src/plot/markup.js";

// The production Char of XML 1.0, less line breaks and tabs.
const XML_TEXT = /^[\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]*$/u;

test("any code units become text that XML allows, without markup", () => {
  const unit = fc.oneof(fc.nat(0x7f), fc.nat(0xffff), fc.constantFrom(0xd800, 0xdfff, 0xfffe, 0xffff));
  const property = fc.property(fc.array(unit), (units) => {
    const escaped = escapeMarkup(String.fromCharCode(...units));
    expect(escaped).toMatch(XML_TEXT);
    expect(escaped).not.toMatch(/[<>"']|&(?!(amp|lt|gt|quot|#39);)/);
  });
  fc.assert(property, { seed: 7, numRuns: 500 });
});

test("other text is kept", () => {
  expect(escapeMarkup("Größe 行列 😀 <b>")).toBe("Größe 行列 😀 &lt;b&gt;");
});
