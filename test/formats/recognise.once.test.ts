import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { mtx, read, refusal } from "../helpers/reading.js";

const binary = (start: string): Buffer => Buffer.concat([Buffer.from(start, "latin1")], 200);

test.each([
  ["an HTML page", '\n\n<!DOCTYPE html>\n<html lang="en">'],
  ["an HTML page", Buffer.from("\ufeff<!-- saved -->\r\n<HTML><head>", "utf16le")],
  ["an HTML page", gzipSync("<html><body>404</body></html>")],
  ["an XML document", '<?xml version="1.0"?>\n<Error><Code>AccessDenied</Code></Error>'],
  ["a JSON document", '{"message": "Not Found"}'],
  ["a Git LFS pointer", "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n"],
  ["a git-annex pointer", "/annex/objects/SHA256E-s12345--4d7a.mtx\n"],
  ["an R data file", gzipSync(binary("X\n\0\0\0\x03"))],
  ["a Python pickle", binary("\x80\x04\x95")],
  ["a dense NumPy array", binary("\x93NUMPY\x01\0")],
  ["a macOS resource file", binary("\0\x05\x16\x07")],
  ["an LZ4 file", binary("\x04\x22\x4d\x18")],
])("%s is called what it is", async (name, content) => {
  const message = expect.stringContaining(`this is ${name}`);
  expect(await refusal(content)).toMatchObject({ code: "UNSUPPORTED_FORMAT", message });
});

test("comments do not make a matrix look like something else", async () => {
  const text = `%\n${mtx("coordinate real general", "% <html>", "1 1 1", "1 1 2")}`;
  expect((await read(text)).entries).toEqual([[1, 1, 2]]);
});
