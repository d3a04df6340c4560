// One HTTP request for a range of bytes, and what its reply says.
import { DamnError } from "../../core/errors.js";

/** A failure that another try may not meet. */
export class PassingFailure extends Error {
  /** What to throw if every try fails. */
  readonly lasting: DamnError;
  readonly retryAfterMs: number;

  constructor(lasting: DamnError, retryAfterMs = 0) {
    super(lasting.message);
    this.lasting = lasting;
    this.retryAfterMs = retryAfterMs;
  }
}

const PAUSES_MS = [100, 400, 1600];
const LONGEST_PAUSE_MS = 10_000;
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];

export async function withRetries<T>(attempt: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let tries = 0; ; tries++) {
    try {
      return await attempt();
    } catch (error) {
      signal?.throwIfAborted();
      if (!(error instanceof PassingFailure)) throw error;
      if (tries === PAUSES_MS.length) throw error.lasting;
      const pause = Math.min(Math.max(PAUSES_MS[tries], error.retryAfterMs), LONGEST_PAUSE_MS);
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }
}

export function networkFailure(cause: unknown, file: string): Error {
  if (cause instanceof DamnError) return cause;
  const { message, cause: deeper } = cause as Error;
  const reason = deeper instanceof Error ? deeper.message : message;
  const problem = `the request failed (${reason}). Check the address, the network and, from a page, the server's CORS headers.`;
  return new PassingFailure(new DamnError("IO_ERROR", problem, { file, cause }));
}

export function statusFailure({ status, headers }: Response, file: string): Error {
  const isPassing = PASSING_STATUSES.includes(status);
  const remedy = isPassing ? "Try again later." : "Check the address, and that the file is public.";
  const error = new DamnError("IO_ERROR", `the server answered with status ${status}. ${remedy}`, { file });
  return isPassing ? new PassingFailure(error, 1000 * (Number(headers.get("retry-after")) || 0)) : error;
}

/** The first byte of a reply and the length of the whole file, as far as its headers tell. */
export function extentOf({ status, headers }: Response): { first?: number; total?: number } {
  if (status === 200) {
    // The length of an encoded body is not that of the file.
    const length = headers.has("content-encoding") ? null : headers.get("content-length");
    return { first: 0, total: length === null ? undefined : Number(length) };
  }
  const [, first, total] = /^bytes (?:(\d+)-\d+|\*)\/(?:(\d+)|\*)$/.exec(headers.get("content-range") ?? "") ?? [];
  return {
    first: first === undefined ? undefined : Number(first),
    total: total === undefined ? undefined : Number(total),
  };
}

/** Fills `target` from the body, after `skip` bytes. Returns how many bytes came before the body ended. */
export async function readBody(response: Response, skip: number, target: Uint8Array, file: string): Promise<number> {
  const body = response.body?.getReader();
  let [toSkip, filled] = [skip, 0];
  try {
    while (body !== undefined) {
      // Reading on to the end of a body that fits keeps the connection for the next request.
      const { done, value } = await body.read();
      if (done) break;
      const skipped = Math.min(toSkip, value.length);
      const wanted = value.subarray(skipped, skipped + target.length - filled);
      target.set(wanted, filled);
      [toSkip, filled] = [toSkip - skipped, filled + wanted.length];
      if (skipped + wanted.length < value.length) await body.cancel();
    }
  } catch (cause) {
    if (filled < target.length) throw networkFailure(cause, file);
  }
  return filled;
}
