import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";

/** Returns true if it has answered the request itself. `count` is the number of requests so far, this one included. */
export type Intercept = (request: IncomingMessage, response: ServerResponse, count: number) => boolean | undefined;

export interface FileServer {
  origin: string;
  /** By path. They may be replaced while the server runs. */
  files: Record<string, Uint8Array | string>;
  headers: Record<string, string>;
  servesRanges: boolean;
  /** The most bytes in one reply to a range. */
  longestReply: number;
  intercept?: Intercept;
  requests: string[];
  bytesSent: number;
}

const TYPES = { html: "text/html", js: "text/javascript" };

/** Serves files on loopback until the test ends. */
export async function serveFiles(files: FileServer["files"], settings: Partial<FileServer> = {}): Promise<FileServer> {
  const state = {
    origin: "",
    files,
    headers: {},
    servesRanges: true,
    longestReply: Infinity,
    requests: [],
    bytesSent: 0,
    ...settings,
  };
  const server = createServer((request, response) => {
    const path = new URL(request.url, state.origin).pathname;
    if (state.intercept?.(request, response, state.requests.push(path))) return;
    if (!state.intercept) state.requests.push(path);
    if (!(path in state.files)) return response.writeHead(404).end();
    const content = state.files[path];
    let body = typeof content === "string" ? Buffer.from(content) : content;
    const headers = { "content-type": TYPES[path.split(".").at(-1)] ?? "application/octet-stream", ...state.headers };
    const range = state.servesRanges && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "");
    if (range) {
      const start = Number(range[1]);
      if (start >= body.length)
        return response.writeHead(416, { ...headers, "content-range": `bytes */${body.length}` }).end();
      const end = Math.min(Number(range[2]) + 1, body.length, start + state.longestReply);
      headers["content-range"] = `bytes ${start}-${end - 1}/${body.length}`;
      body = body.subarray(start, end);
    }
    state.bytesSent += body.length;
    response.writeHead(range ? 206 : 200, { ...headers, "content-length": body.length }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  state.origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return state;
}
