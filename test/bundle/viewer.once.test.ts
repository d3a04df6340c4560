import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../src/host/node/package.js";
import { convert } from "../../src/index.js";
import { CHROMIUM, useBrowser } from "../helpers/browser.js";
import { serveFiles } from "../helpers/file-server.js";
import { folderWith, mtx } from "../helpers/problems.js";

const MARKUP = '<img src="x" onerror="document.title = 1">';

async function converted(text: string | Buffer, options = {}): Promise<Buffer> {
  const folder = folderWith({ "a.mtx": text });
  await convert(join(folder, "a.mtx"), join(folder, "a.damn"), options);
  return readFileSync(join(folder, "a.damn"));
}

describe.skipIf(!CHROMIUM)("the viewer", () => {
  const newPage = useBrowser();

  async function viewer() {
    const page = await newPage();
    await page.goto(pathToFileURL(packagePath("examples/viewer.html")).href);
    const requests = [];
    page.on("request", (request) => requests.push(`${request.method()} ${request.url()}`));
    return { page, requests };
  }

  test("shows a dropped file as text and a picture, and sends it nowhere", async () => {
    const { page, requests } = await viewer();
    const bytes = [...(await converted(mtx(1.5, `%${MARKUP}\n`), { compress: true }))];
    await page.evaluate((bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(bytes)], "<b>.damn"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, bytes);
    await page.waitForFunction(() => document.querySelector("#picture").naturalWidth > 0);
    expect([await page.textContent("#name"), await page.textContent("#comments")]).toEqual(["<b>.damn", `${MARKUP}\n`]);
    expect(await page.textContent("#facts")).toContain("shape2 × 3entries2");
    expect([await page.title(), requests.filter((request) => !request.startsWith("GET data:"))]).toEqual([
      "damn viewer",
      [],
    ]);
  });

  test("shows a file from its URL in both orders, and then says what is wrong with another", async () => {
    const mesh = await converted(readFileSync(packagePath("fixtures/scrambled-mesh.mtx")));
    const headers = { "access-control-allow-origin": "*", "access-control-expose-headers": "*" };
    const { origin } = await serveFiles({ "/mesh.damn": mesh }, { headers });
    const { page } = await viewer();
    await page.fill("#url", `${origin}/mesh.damn`);
    await page.press("#url", "Enter");
    await page.waitForSelector("#picture");
    expect(decodeURIComponent(await page.getAttribute("#picture", "src"))).toMatch(/bandwidth 998.*bandwidth 26/);

    await page.setInputFiles("#file", packagePath("fixtures/scrambled-mesh.mtx"));
    expect(await page.textContent("[role=alert]")).toContain("this is not a .damn file");
    expect(await page.isVisible("#result")).toBe(false);
  });
});
