// From the files of other programs to .damn, beside each format's usual Python reader.
import { existsSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { convert, open } from "../../src/index.js";
import type { Bench, Findings } from "../bench.js";
import { checkAnswer, readAnswer } from "../contestant.js";
import { PYTHON, peerSource } from "../peers/peers.js";
import { DAMN, fastestRuns, run } from "../process.js";
import { bytes, count, duration, least, times } from "../report/figures.js";
import { table } from "../report/markdown.js";
import { atLeast, atMost } from "../report/targets.js";
import { WORKLOADS, workloadFile } from "../workloads/workloads.js";

const ROUNDS = 2;
const LARGE = 100e6;
const BUDGET = 512 * 2 ** 20;
const PEER = [PYTHON, peerSource("formats_peer.py")];

/** Python has no usual writer for the last two, so damn writes those. */
const FORMATS = [
  { kind: "mat", label: "MATLAB v7", extension: ".mat", reader: "`scipy.io.loadmat`" },
  { kind: "mat73", label: "MATLAB v7.3", extension: ".mat", reader: "h5py" },
  { kind: "binsparse", label: "Binsparse", extension: ".bsp.h5", reader: "`load_binsparse`" },
  { kind: "h5ad", label: "AnnData", extension: ".h5ad", reader: "`anndata.read_h5ad`" },
  { kind: "10x", label: "10x HDF5", extension: ".h5", reader: "`scanpy.read_10x_h5`" },
  { kind: "petsc", label: "PETSc", extension: ".petsc", reader: "`numpy.fromfile`" },
  { kind: "edges", label: "edge list", extension: ".edges", reader: "`pandas.read_csv`" },
];

/** Compares the row sums of a converted file with Python's. Returns its number of entries. */
async function check(file: string, answer: string, label: string): Promise<number> {
  const matrix = await open(file);
  try {
    checkAnswer(label, matrix.spmv(new Float64Array(matrix.header.shape[1]).fill(1)), readAnswer(answer));
    return matrix.header.entries;
  } finally {
    matrix.close();
  }
}

async function convertEach({ scale, cache, scratch }: Bench) {
  const [mesh] = WORKLOADS.filter(({ name }) => name === "unsymmetric-mesh");
  const [npz, answer, ours, theirs] = ["mesh.npz", "answer", "ours.damn", "scipy.npz"].map((name) =>
    join(scratch, name),
  );
  const text = await workloadFile(mesh, scale, cache);
  await convert(text, npz);
  const results = [];
  for (const format of FORMATS) {
    console.error(`  ${format.label}`);
    const source = join(scratch, `source${format.extension}`);
    await run([...PEER, "write", format.kind, npz, source, answer]);
    if (!existsSync(source)) await convert(text, source);
    const commands = [
      [...PEER, "convert", format.kind, source, theirs],
      [...DAMN, "convert", source, ours],
    ];
    const [python, damn] = await fastestRuns(commands, ROUNDS, [ours, theirs]);
    const entries = await check(ours, answer, format.label);
    results.push({ ...format, damn, python, entries, size: statSync(source).size });
    rmSync(source);
  }
  return results;
}

async function convertLarge({ scale, scratch }: Bench) {
  const [source, answer, file] = ["counts.h5ad", "answer", "counts.damn"].map((name) => join(scratch, name));
  await run([...PEER, "counts", String(Math.round(LARGE * scale)), source, answer]);
  const cost = await run([...DAMN, "convert", source, file, "--max-memory", "512M", "--temp-dir", scratch]);
  return { ...cost, entries: await check(file, answer, "the large .h5ad"), size: statSync(source).size };
}

export async function formats(bench: Bench): Promise<Findings> {
  const hasPeers = (["SciPy", "Binsparse", "Scanpy"] as const).every((name) => bench.peers.has(name));
  const results = hasPeers ? await convertEach(bench) : [];
  const large = hasPeers ? await convertLarge(bench) : undefined;
  const gains = results.map(({ damn, python }) => python.seconds / damn.seconds);
  const targets = [
    atLeast(1, times, "`damn convert` of another format against Python, worst", hasPeers ? least(gains) : NaN),
    atMost(
      1,
      times,
      "anonymous memory for a large .h5ad against `--max-memory 512M`",
      (large?.peakAnonymous ?? NaN) / BUDGET,
    ),
  ];
  if (large === undefined) return { targets, blocks: ["Python writes the inputs of this suite, and was missing."] };
  return {
    targets,
    blocks: [
      "### From other formats",
      `Whole processes, on an unsymmetric mesh of ${count(results[0].entries)} entries. Python reads the file, and goes on with \`tocsr\`, RCM, the permutation and an uncompressed \`save_npz\`.`,
      table(results, [
        ["format", ({ label }) => label],
        ["file", ({ size }) => bytes(size)],
        ["damn", ({ damn }) => duration(damn.seconds)],
        ["Python", ({ python }) => duration(python.seconds)],
        ["its reader", ({ reader }) => reader],
        ["gain", ({ damn, python }) => `**${times(python.seconds / damn.seconds)}**`],
      ]),
      `An .h5ad of ${count(large.entries)} counts and ${bytes(large.size)} was converted with \`--max-memory 512M\` in ${duration(large.seconds)}, with at most ${bytes(large.peakAnonymous)} of anonymous memory.`,
    ],
  };
}
