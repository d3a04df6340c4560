// The limits of Linux's control groups. Node looks only at the process's own group, but Slurm limits one above it.
import { posix } from "node:path";

/** Gives the text of a file, or "" if there is none. */
export type ReadText = (path: string) => string;

type Controller = "memory" | "cpu";

const USUAL_MOUNT = "/sys/fs/cgroup";

/** The least that any group above the process allows, in bytes, or Infinity. */
export function cgroupMemory(read: ReadText): number {
  const limits = groupFolders("memory", read).flatMap((folder) => [
    ...["memory.max", "memory.high", "memory.limit_in_bytes"].map((name) => read(`${folder}/${name}`)),
    // Version 1 gives this figure even for groups that a container cannot see.
    /^hierarchical_memory_limit (\d+)/m.exec(read(`${folder}/memory.stat`))?.[1],
  ]);
  return least(limits.map(Number));
}

/** The least share of processor time that any group allows, rounded up to whole cores, or Infinity. */
export function cgroupCores(read: ReadText): number {
  const shares = groupFolders("cpu", read).map((folder) => {
    const version1 = () => `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
    const [quota, period] = (read(`${folder}/cpu.max`) || version1()).split(/\s+/).map(Number);
    return quota / period;
  });
  return Math.ceil(least(shares));
}

/** "max", −1 and a missing file all mean that there is no limit. */
function least(limits: number[]): number {
  return Math.min(...limits.filter((limit) => limit > 0));
}

/** The folders of the process's group and of all groups above it. A controller is in version 1 or in 2, never in both. */
function groupFolders(controller: Controller, read: ReadText): string[] {
  const groups = Array.from(read("/proc/self/cgroup").matchAll(/^\d+:([^:]*):(.*)$/gm));
  const version1 = groups.find(([, controllers]) => controllers.split(",").includes(controller));
  const [, controllers, path] = version1 ?? groups.find(([, controllers]) => controllers === "") ?? [];
  if (path === undefined) return [];
  const usual = { root: "/", folder: posix.join(USUAL_MOUNT, controllers ?? "") };
  const { root, folder } = findMount(version1 && controller, read) ?? usual;
  // A container may have only a part of the tree mounted.
  const below = posix.relative(root, path).split("/");
  if (below[0] === "" || below[0] === "..") return [folder];
  return [folder, ...below.map((_, depth) => posix.join(folder, ...below.slice(0, depth + 1)))];
}

/** Where a controller of version 1, or else version 2, is mounted, and which group is at the top there. */
function findMount(controller: Controller | undefined, read: ReadText): { root: string; folder: string } | undefined {
  const mounts = read("/proc/self/mountinfo").matchAll(/^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm);
  const mount = Array.from(mounts).findLast(([, , , type, options]) =>
    controller ? type === "cgroup" && options.split(",").includes(controller) : type === "cgroup2",
  );
  return mount && { root: mount[1], folder: mount[2] };
}
