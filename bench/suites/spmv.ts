// The product on matrices far beyond the cache.
import { availableParallelism } from "node:os";
import { plural } from "../../src/core/text.js";
import type { Header } from "../../src/format/header.js";
import { productFlops, productTraffic } from "../../src/spmv/traffic.js";
import type { Bench, Findings } from "../bench.js";
import { external, race } from "../contestant.js";
import { fastestPeer, PEERS, type PeerTimes, Problem } from "../problem.js";
import { barChart } from "../report/chart.js";
import { count, duration, geometricMean, least, rate, times } from "../report/figures.js";
import { type Column, describeParts, table } from "../report/markdown.js";
import { atLeast, type Target } from "../report/targets.js";
import { type Workload, workloadFile, workloadLabel } from "../workloads/workloads.js";

const CORES = availableParallelism();
const THREAD_COUNTS = [...new Set([1, Math.min(2, CORES), CORES])];
const BANDWIDTH_BYTES = 400e6;
// On a shared machine, many short epochs are likelier than a few long ones to give each rival a quiet one.
const SCHEDULE = { epochs: 36, seconds: 0.03 };

interface Subject extends Workload {
  header: Header;
}
type StoredRace = Subject & { threads: number } & Awaited<ReturnType<typeof raceStored>>[number];
type GivenRace = Subject & Awaited<ReturnType<typeof raceGiven>>;

async function raceStored(problem: Problem, { inMean }: Workload) {
  const { symmetry, parts } = problem.matrix.header;
  const onlyDaCsr = parts.length === 1 && parts[0].layout === "da-csr";
  const addressed = await problem.diagonallyAddressed();
  const daCsr = onlyDaCsr && symmetry !== "general" ? problem.matrix : await problem.converted({ layout: "da-csr" });
  const single = inMean ? await problem.converted({ scalar: "float32" }) : undefined;
  const races = [];
  for (const threads of THREAD_COUNTS) {
    const peers = problem.peers("stored", threads);
    const entrants = {
      damn: problem.ours("stored", threads),
      ...peers,
      SciPy: threads === 1 ? peers.SciPy : undefined,
      csr32: problem.csr32(threads),
      addressed: problem.oursPreordered(threads, addressed),
      daCsr: problem.ours("stored", threads, daCsr),
      float32: single && problem.ours("stored", threads, single),
      portable: threads === 1 ? problem.javascript("portable") : undefined,
      plain: threads === 1 ? problem.javascript("plain") : undefined,
    };
    races.push({ threads, ...(await race(entrants, SCHEDULE, problem.expected)) });
  }
  return races;
}

function raceGiven(problem: Problem) {
  const entrants = { damn: problem.ours("original", CORES), ...problem.peers("original", CORES) };
  return race(entrants, SCHEDULE, problem.expected);
}

async function describeBandwidth({ peers, scratch }: Bench): Promise<string> {
  const rates = [];
  for (const threads of peers.has("bandwidth") ? THREAD_COUNTS : []) {
    const start = () => external([peers.program("bandwidth")], [`${BANDWIDTH_BYTES}`], { scratch, threads });
    const { read } = await race({ read: start }, SCHEDULE);
    rates.push(`${rate(BANDWIDTH_BYTES / read.seconds)} on ${plural(threads, "thread")}`);
  }
  return `The limit: a loop that only reads memory reaches ${rates.join(" and ") || "a rate that was not measured"}.`;
}

export async function spmv(bench: Bench): Promise<Findings> {
  const stored: StoredRace[] = [];
  const given: GivenRace[] = [];
  for (const workload of bench.workloads) {
    console.error(`  ${workload.name}`);
    const problem = await Problem.load(
      await workloadFile(workload, bench.scale, bench.cache),
      bench,
      workload.blockSize,
    );
    const subject = { ...workload, header: problem.matrix.header };
    for (const result of await raceStored(problem, workload)) stored.push({ ...subject, ...result });
    if (subject.header.permutation !== null) given.push({ ...subject, ...(await raceGiven(problem)) });
    problem.close();
  }
  return {
    targets: targets(stored),
    blocks: blocks(stored, given, await describeBandwidth(bench)),
    chart: chart(stored),
  };
}

const gain = (race: StoredRace | GivenRace): number => fastestPeer(race) / race.damn.seconds;
const on = (races: StoredRace[], threads: number): StoredRace[] => races.filter((race) => race.threads === threads);

function targets(races: StoredRace[]): Target[] {
  const counted = races.filter(({ inMean }) => inMean);
  const againstPeers = THREAD_COUNTS.slice(0, 2).flatMap((threads) => {
    const name = `speed against the fastest peer, ${plural(threads, "thread")}`;
    const gains = on(counted, threads).map(gain);
    return [
      atLeast(1.5, times, `${name}, mean`, geometricMean(gains)),
      atLeast(1.1, times, `${name}, worst`, least(gains)),
    ];
  });
  const againstScipy = on(counted, 1).map(({ SciPy, damn }) => SciPy.seconds / damn.seconds);
  const portable = on(races, 1).map(({ plain, portable }) => plain.seconds / portable.seconds);
  return [
    ...againstPeers,
    atLeast(2.2, times, "speed against SciPy, 1 thread, mean", geometricMean(againstScipy)),
    atLeast(1, times, "portable back end against a plain JavaScript loop, worst", least(portable)),
  ];
}

const WORKLOAD: Column<Subject> = ["workload", workloadLabel];
const THREADS: Column<StoredRace> = ["threads", ({ threads }) => `${threads}`];

function peerColumn(name: keyof PeerTimes): Column<PeerTimes> {
  const usual = /^(CSR|RSB|)$/;
  return [name, ({ [name]: { seconds, mode = "" } }) => duration(seconds) + (usual.test(mode) ? "" : ` (${mode})`)];
}

const AGAINST_PEERS: Column<StoredRace | GivenRace>[] = [
  ["damn", ({ damn }) => duration(damn.seconds)],
  ...PEERS.map(peerColumn),
  ["against the fastest", (race) => `**${times(gain(race))}**`],
];

function blocks(stored: StoredRace[], given: GivenRace[], bandwidth: string): string[] {
  const byThreads = stored.toSorted((a, b) => a.threads - b.threads);
  const overCsr = (heading: string, name: "addressed" | "daCsr" | "damn" | "float32"): Column<StoredRace> => [
    heading,
    (race) => times(race.csr32.seconds / race[name].seconds),
  ];
  return [
    "![Gflop/s of damn and its peers on each workload](spmv.svg)",
    table(
      on(stored, 1),
      [
        WORKLOAD,
        ["stored as", ({ header }) => describeParts(header)],
        ["rows", ({ header }) => count(header.shape[0])],
        ["entries", ({ header }) => count(header.entries)],
        ["bandwidth, given", ({ header }) => count(header.originalBandwidth)],
        ["stored", ({ header }) => count(header.bandwidth)],
      ],
      2,
    ),
    "### In stored order",
    "The peers get the matrix in the order that our file stores.",
    table(byThreads, [
      WORKLOAD,
      THREADS,
      ...AGAINST_PEERS,
      ["our traffic", ({ header, damn }) => rate(productTraffic(header) / damn.seconds)],
    ]),
    bandwidth,
    "### In the original order",
    `We permute x and y in every call, and the peers multiply the matrix as given, on ${plural(CORES, "thread")}. Workloads that keep their order are left out.`,
    table(given, [WORKLOAD, ...AGAINST_PEERS]),
    "### Where the gain comes from",
    "Speed against our own kernel on 32-bit CSR, with both triangles in stored order. _Offsets alone_ is those arrays diagonally addressed, for which the paper's count of bytes predicts 1.20× where offsets fit 16 bits. `--layout da-csr` adds the use of one triangle, `auto` adds blocks, runs and far parts, and `--scalar float32` also has float32 vectors.",
    table(byThreads, [
      WORKLOAD,
      THREADS,
      ["32-bit CSR", ({ csr32 }) => duration(csr32.seconds)],
      overCsr("offsets alone", "addressed"),
      overCsr("`da-csr`", "daCsr"),
      overCsr("`auto`", "damn"),
      overCsr("`float32`", "float32"),
    ]),
    "### Without the addon",
    table(on(stored, 1), [
      WORKLOAD,
      ["portable back end", ({ portable }) => duration(portable.seconds)],
      ["plain JavaScript CSR loop", ({ plain }) => duration(plain.seconds)],
      ["gain", ({ plain, portable }) => times(plain.seconds / portable.seconds)],
    ]),
  ];
}

function chart(races: StoredRace[]): string {
  const panels = THREAD_COUNTS.map((threads) => ({
    title: plural(threads, "thread"),
    groups: on(races, threads).map((race) => ({
      name: race.name,
      bars: (["damn", ...PEERS] as const).map((name) => ({
        name,
        value: productFlops(race.header) / race[name].seconds / 1e9,
      })),
    })),
  }));
  return barChart("y = Ax in float64 and stored order, Gflop/s (longer is faster)", panels);
}
