// A file on an HTTP server, read in ranges.

import { host } from "#host";
import { DamnError } from "../../core/errors.js";
import { formatCount } from "../../core/text.js";
import { extentOf, networkFailure, PassingFailure, readBody, statusFailure, withRetries } from "./http-request.js";
import { changedError, FIRST_READ_BYTES, type RemoteFile } from "./range-reader.js";
import { allocateFile } from "./spans.js";

const VERSION_HEADERS = ["etag", "last-modified"];
// What a signed address answers once it has expired.
const EXPIRED_STATUSES = [400, 401, 403, 404, 410];

export function parseHttpUrl(source: string | URL): URL {
  // In a page, an address may be relative to it.
  const base = (globalThis as { location?: { href: string } }).location?.href;
  const url = URL.canParse(String(source), base) ? new URL(source, base) : undefined;
  if (url === undefined || !["http:", "https:", "blob:"].includes(url.protocol)) {
    throw new DamnError("INVALID_ARGUMENT", "openRemote takes an http or https address. For a local file, use open.");
  }
  if (url.username || url.password) {
    const problem = "The address holds a user or a password. Use a signed address, or a reader of your own.";
    throw new DamnError("INVALID_ARGUMENT", problem);
  }
  return url;
}

export class HttpFile implements RemoteFile {
  readonly name: string;
  byteLength = 0;
  detectsChanges = false;
  readonly #givenUrl: string;
  readonly #signal?: AbortSignal;
  /** Where redirects led, so that each is followed once. */
  #url: string;
  #version: (string | null)[] = [];
  #start: Uint8Array = new Uint8Array(0);
  #servesRanges = true;
  #whole?: Promise<Uint8Array>;

  private constructor(url: URL, signal?: AbortSignal) {
    // A query may hold a signature, which does not belong in a message.
    this.name = url.href.replace(/[?#].*/s, "");
    this.#givenUrl = this.#url = url.href;
    this.#signal = signal;
  }

  /** One request gives the file's length, its version and its first bytes. */
  static async open(url: URL, signal?: AbortSignal): Promise<HttpFile> {
    const file = new HttpFile(url, signal);
    await withRetries(() => file.#readStart(), signal);
    return file;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    // The first bytes serve once, since a later read of them asks whether they are still the same.
    const start = this.#start;
    this.#start = new Uint8Array(0);
    if (offset + length <= start.length) return start.subarray(offset, offset + length);
    if (this.#servesRanges) return this.#readRange(offset, length);
    this.#whole ??= this.#readRange(0, this.byteLength).catch((error) => {
      this.#whole = undefined;
      throw error;
    });
    return (await this.#whole).subarray(offset, offset + length);
  }

  async #request(init: RequestInit): Promise<Response> {
    // A browser's cache would join ranges of different ages, and lets only one request for an address run at a time.
    const settings = { ...init, cache: "no-store", signal: this.#signal } as RequestInit;
    const url = this.#url;
    const response = await host.fetch(url, settings).catch((cause) => Promise.reject(networkFailure(cause, this.name)));
    const { status } = response;
    if (status === 200 || status === 206 || status === 416) return response;
    await response.body?.cancel().catch(() => {});
    if (url === this.#givenUrl || !EXPIRED_STATUSES.includes(status)) throw statusFailure(response, this.name);
    this.#url = this.#givenUrl;
    return this.#request(init);
  }

  #requestRange(offset: number, length: number): Promise<Response> {
    return this.#request({ headers: { Range: `bytes=${offset}-${offset + length - 1}` } });
  }

  async #readStart(): Promise<void> {
    const response = await this.#requestRange(0, FIRST_READ_BYTES);
    const { status, headers } = response;
    // No range can be had of an empty file.
    if (status === 416) return response.body?.cancel();
    this.#version = VERSION_HEADERS.map((name) => headers.get(name));
    this.detectsChanges = /^"/.test(headers.get("etag") ?? "");
    this.#servesRanges = status === 206;
    const { first = 0, total } = extentOf(response);
    // A page on another origin may not be told that a body was encoded.
    if (status === 200 && (total === undefined || response.type === "cors")) return this.#keepWhole(response);
    const start = new Uint8Array(Math.min(FIRST_READ_BYTES, total ?? Infinity));
    const count = await readBody(response, 0, start, this.name);
    this.byteLength = total ?? (await this.#askLength());
    if (first === 0) this.#start = start.subarray(0, count);
    this.#url = response.url || this.#url;
  }

  async #keepWhole(response: Response): Promise<void> {
    const buffer = await response.arrayBuffer().catch((cause) => Promise.reject(networkFailure(cause, this.name)));
    this.byteLength = buffer.byteLength;
    this.#whole = Promise.resolve(new Uint8Array(buffer));
  }

  /** A page on another origin sees Content-Range only if the server exposes it. */
  async #askLength(): Promise<number> {
    const { total } = extentOf(await this.#request({ method: "HEAD" }));
    if (total !== undefined) return total;
    const problem = "the server does not tell the file's length. Download the file, and open that.";
    throw new DamnError("IO_ERROR", problem, { file: this.name });
  }

  async #readRange(offset: number, length: number): Promise<Uint8Array> {
    const bytes = allocateFile(length, this.name);
    // A server may give less than was asked for.
    for (let done = 0; done < length; ) {
      const rest = bytes.subarray(done);
      done += await withRetries(() => this.#readSome(offset + done, rest), this.#signal);
    }
    return bytes;
  }

  /** Fills at least one byte of `target`, and returns how many. */
  async #readSome(offset: number, target: Uint8Array): Promise<number> {
    const response = await this.#requestRange(offset, target.length);
    const { first = offset, total = this.byteLength } = extentOf(response);
    const isOtherVersion = VERSION_HEADERS.some((name, at) => response.headers.get(name) !== this.#version[at]);
    const hasChanged = response.status === 416 || total !== this.byteLength || isOtherVersion;
    if (hasChanged || first > offset) await response.body?.cancel().catch(() => {});
    if (hasChanged) throw changedError(this.name);
    const count = first > offset ? 0 : await readBody(response, offset - first, target, this.name);
    if (count > 0) return count;
    const problem = `the server's reply lacks the bytes from ${formatCount(offset)} on. Try again, or download the file.`;
    throw new PassingFailure(new DamnError("TRUNCATED", problem, { file: this.name, offset }));
  }
}
