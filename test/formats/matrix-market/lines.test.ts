import { describe, expect, test } from "vitest";
import { mtx, read, refusal } from "./reading.js";

const CLEAN = mtx("coordinate real general", "% Müller", "3 3 2", "1 2 0.5", "%between", "3 1 -7e3", "%");
const utf16le = (text: string): Buffer => Buffer.from(text, "utf16le");

const FORMS: Record<string, (text: string) => string | Buffer> = {
  LF: (text) => text,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "no final line end": (text) => text.trimEnd(),
  tabs: (text) => text.replace(/(?<=\w) /g, "\t"),
  "no-break spaces": (text) => text.replace(/(?<=\d) /g, "\u00a0"),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "UTF-8 with a mark": (text) => `\ufeff${text}`,
  "UTF-16LE": utf16le,
  "UTF-16BE": (text) => utf16le(text).swap16(),
  "UTF-16LE with a mark and CRLF": (text) => utf16le(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16BE with a mark": (text) => utf16le(`\ufeff${text}`).swap16(),
  "Ctrl-Z at the end": (text) => `${text}\x1a`,
};

describe.each(Object.entries(FORMS))("%s", (_, form) => {
  test("reads as the clean file, and counts lines alike, wherever chunks end", async () => {
    for (let chunkBytes = 1; chunkBytes < 100; chunkBytes += chunkBytes < 20 ? 1 : 13) {
      const { comments, entries, warnings } = await read(form(CLEAN), { chunkBytes });
      expect(comments).toBe(" Müller\nbetween\n\n");
      expect(entries.flat()).toEqual([1, 2, 0.5, 3, 1, -7000]);
      expect(warnings).toEqual([]);
      expect((await refusal(form(CLEAN.replace("-7e3", "x")), { chunkBytes })).line).toBe(6);
    }
  });
});

test("comments above the banner and after an entry are kept in order", async () => {
  const text = `\n% Matrix Market matrix of a beam\n${mtx("coordinate integer general", "1 1 1 %size", "1 1 4% é😀")}`;
  const comments = " Matrix Market matrix of a beam\nsize\n é😀\n";
  expect(await read(text)).toMatchObject({ comments, entries: [[1, 1, 4n]], warnings: [] });
});

test("each comment is read as UTF-8 or as Latin-1 on its own", async () => {
  const text = Buffer.concat([Buffer.from("%é\n%plain\n"), Buffer.from(CLEAN, "latin1")]);
  expect((await read(text)).comments).toBe("é\nplain\n Müller\nbetween\n\n");
});

test("a run of comments that is longer than a scan loses no line", async () => {
  const run = "%\n\n".repeat(200_000);
  const text = mtx("coordinate pattern general", "2 2 2", "1 1", `${run}2 2`);
  const { comments, entries } = await read(text);
  expect([comments.length, entries.join(" ")]).toEqual([200_000, "1,1 2,2"]);
  expect((await refusal(text.replace(/2\n$/, "3\n"))).line).toBe(400_004);
});

test("no cut of a file passes without a refusal or a warning", async () => {
  const text = mtx("coordinate complex general", "12 12 2", "1 1 1.5e1 2", "12 11 -3.25 125");
  for (let length = 0; length < text.length; length++) {
    const cut = text.slice(0, length);
    if (length > text.lastIndexOf(" ") + 1) expect((await read(cut)).warnings).toEqual(["NO_FINAL_NEWLINE"]);
    else if (length > text.indexOf("\n")) expect((await refusal(cut)).code, cut).toBe("TRUNCATED");
    else await refusal(cut);
  }
});

test.each([
  ["binary data", Buffer.from([7, 200, 31, 0, 9, 0, 0, 3])],
  ["UTF-32", Buffer.from(Uint32Array.from(`\ufeff${CLEAN}`, (letter) => letter.charCodeAt(0)).buffer)],
])("%s is called binary", async (_, bytes) => {
  expect((await refusal(bytes)).message).toMatch(/binary data/);
});
