// A headless Chromium on the stand-in's pages.
import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { serveStandIn } from "./server.js";

const FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-quic",
  "--disable-sync",
  "--no-first-run",
  "--force-color-profile=srgb",
];
const MESA_FLAGS = ["--use-gl=angle", "--use-angle=gl-egl", "--enable-gpu", "--ignore-gpu-blocklist", "--disable-gpu-compositing"];
const SWIFTSHADER_FLAGS = ["--use-gl=angle", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

/** Opens an empty page of the stand-in. @param {Record<string, string>} [folders] To serve too, each under its key. */
export async function openStandIn(folders = {}) {
  const { browser, page } = await launch();
  const { server, origin } = await serveStandIn(folders);
  await page.goto(`${origin}/blank.html`);
  async function close() {
    await browser.close();
    server.close();
  }
  return { page, origin, close };
}

/** Prefers Mesa's EGL, which is faster than the SwiftShader that comes with Chromium. */
async function launch() {
  const executablePath = findChromium();
  for (const flags of [MESA_FLAGS, SWIFTSHADER_FLAGS]) {
    const browser = await chromium.launch({ executablePath, args: [...FLAGS, ...flags], env: { EGL_PLATFORM: "surfaceless", ...process.env } });
    const page = await browser.newPage();
    if (await page.evaluate(() => new OffscreenCanvas(1, 1).getContext("webgl2") !== null)) return { browser, page };
    await browser.close();
  }
  throw new Error(`${executablePath} gives no WebGL 2 context`);
}

/** For a Playwright that launches the browser itself. WebGL is SwiftShader's, as on most CI machines. */
export const launchOptions = () => ({ executablePath: findChromium(), args: [...FLAGS, ...SWIFTSHADER_FLAGS] });

function findChromium() {
  const onPath = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const found = process.env.CHROMIUM || onPath.find((file) => existsSync(file));
  if (!found) throw new Error("no chromium on PATH; install it, or set CHROMIUM to the browser's path");
  return found;
}
