// Runs in the browser. It reports what each conformance file holds, in the terms of the JSON beside the file.
import { DamnError, open, openRemote } from "damn-matrix";

const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

function entriesOf({ rowptr, colids, values }, scalarType) {
  const [numbers, size] = [scalarType.startsWith("complex") ? 2 : 1, values.BYTES_PER_ELEMENT];
  const bitsOf = (k) =>
    hex(new Uint8Array(values.buffer, values.byteOffset + k * size, size).toReversed()).toUpperCase();
  const isWidened = ["pattern", "float8", "float16"].includes(scalarType);
  let row = 0;
  return Array.from(colids, (col, k) => {
    while (rowptr[row + 1] <= k) row++;
    return [
      row,
      col,
      isWidened ? values[k] : Array.from({ length: numbers }, (_, at) => bitsOf(k * numbers + at)).join(" "),
    ];
  });
}

async function contentsOf(matrix) {
  const { shape, symmetry, scalarType, attachments = [] } = matrix.header;
  const contents = { shape, symmetry, scalarType, comments: matrix.comments(), attachments: [] };
  for (const { name, kind } of attachments) {
    const content =
      kind === "matrix"
        ? { matrix: await contentsOf(await matrix.openAttachment(name)) }
        : { sha256: hex(new Uint8Array(await crypto.subtle.digest("SHA-256", matrix.readAttachment(name)))) };
    contents.attachments.push({ name, kind, ...content });
  }
  return { ...contents, entries: entriesOf(matrix.toCSR(), scalarType) };
}

const download = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());

globalThis.readValid = async (url, x) => {
  const [matrix, remote] = [await open(await download(url), { verify: true }), await openRemote(url)];
  return {
    contents: await contentsOf(matrix),
    remoteEntries: entriesOf(await remote.toCSR(), remote.header.scalarType),
    y: x && Array.from(matrix.spmv(Float64Array.from(x))),
  };
};

globalThis.readInvalid = async (url) => {
  const error = await open(await download(url), { verify: true }).catch((error) => error);
  return error instanceof DamnError ? error.code : String(error);
};
