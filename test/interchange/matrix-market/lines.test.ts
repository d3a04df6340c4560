import { describe, expect, test } from "vitest";
import { LIMITS } from "../../../src/support/limits.js";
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
  ["zeros", Buffer.alloc(100)],
  ["UTF-32", Buffer.from(Uint32Array.from(`\ufeff${CLEAN}`, (letter) => letter.charCodeAt(0)).buffer)],
])("%s is called binary", async (_, bytes) => {
  expect((await refusal(bytes)).message).toMatch(/binary data/);
});

describe("limits", () => {
  async function* endless(start: string, repeated: string): AsyncGenerator<Uint8Array> {
    yield Buffer.from(start);
    for (const chunk = Buffer.alloc(repeated.length << 12, repeated); ; ) yield chunk;
  }
  const HEAD = mtx("coordinate pattern general", "1 1 1");

  test.each([1000, 1 << 22])("a line may be as long as the limit, in chunks of %i bytes", async (chunkBytes) => {
    const withLine = (length: number): string => `${HEAD}${"1 1".padEnd(length)}\r\n`;
    expect((await read(withLine(LIMITS.lineBytes), { chunkBytes })).entries).toEqual([[1, 1]]);
    const error = await refusal(withLine(LIMITS.lineBytes + 1), { chunkBytes });
    expect(error).toMatchObject({ code: "LIMIT_EXCEEDED", line: 3 });
  });

  test.each([
    ["line", " ", /longer than the limit/],
    ["run of comments", `%${"x".repeat(99)}\n`, /comments exceed/],
    ["run of entries", "1 1\n", /declares 1 entry, but the file has more/],
  ])("an endless %s is refused", async (_, repeated, message) => {
    expect((await refusal(endless(HEAD, repeated))).message).toMatch(message);
  });

  test.each(["2147483648 1 0", "1 1e40 0", "9 9 281474976710657"])("the size %s is refused", async (size) => {
    expect(await refusal(mtx("coordinate real general", size))).toMatchObject({ code: "LIMIT_EXCEEDED", line: 2 });
  });

  test("the largest dimension costs nothing", async () => {
    const { entries } = await read(mtx("coordinate pattern general", "2147483647 2147483647 1", "2147483647 1"));
    expect(entries).toEqual([[LIMITS.dimension, 1]]);
  });
});
