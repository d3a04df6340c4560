import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { damn } from "../helpers/command.js";
import { validPath } from "../helpers/conformance.js";
import { serveFiles } from "../helpers/file-server.js";

test("info describes a file on a server as it does on the disk, and prints no query", async () => {
  const path = validPath("mapped-slice-example");
  const { origin } = await serveFiles({ "/a.damn": readFileSync(path) });
  const [local, remote, missing] = await Promise.all(
    [path, `${origin}/a.damn?token=secret`, `${origin}/b.damn`].map((file) => damn(["info", file])),
  );
  expect(local.stdout).toContain("da-slice, 12 entries in slices of 4 rows, 8-bit offsets");
  expect(remote.stdout).toBe(local.stdout.replace(path, `${origin}/a.damn`));
  expect(missing).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("404") });
});
