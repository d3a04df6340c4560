/** Settles as `arrival` does, or rejects with the signal's reason as soon as it aborts. */
export function unlessAborted<T>(arrival: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (signal === undefined) return arrival;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { once: true });
    arrival.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
