// The entry point of a packing thread.
import { parentPort } from "node:worker_threads";
import { discard } from "../../core/bytes.js";
import { loadZstd } from "../../host/node/zstd.js";
import { buffersIn, type Job, runJob } from "./jobs.js";

const zstd = await loadZstd();

parentPort?.on("message", (job: Job) => {
  const result = runJob(zstd, job);
  parentPort?.postMessage(result, buffersIn(result));
  discard(...buffersIn(job).flatMap((buffer) => (buffer.byteLength > 0 ? [new Uint8Array(buffer)] : [])));
});
