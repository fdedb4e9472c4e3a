// A headless Chromium, and a loopback server for the stand-in's pages.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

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

/** @type {Record<string, string>} */
const MEDIA_TYPES = { ".html": "text/html", ".js": "text/javascript", ".json": "application/json" };

/**
 * Serves this folder at `/`, three.js at `/three/` and each of `folders` under its key, and opens an empty page there.
 * @param {Record<string, string>} [folders]
 */
export async function openStandIn(folders = {}) {
  const { browser, page } = await launch();
  const server = await serve({ ...folders, three: fileURLToPath(new URL(".", import.meta.resolve("three"))) });
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const origin = `http://127.0.0.1:${port}`;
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

function findChromium() {
  const onPath = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const found = process.env.CHROMIUM || onPath.find((file) => existsSync(file));
  if (!found) throw new Error("no chromium on PATH; install it, or set CHROMIUM to the browser's path");
  return found;
}

/** @param {Record<string, string>} folders */
async function serve(folders) {
  const server = createServer(async (request, response) => {
    try {
      const parts = decodeURIComponent(new URL(request.url ?? "/", "http://127.0.0.1").pathname).split("/").slice(1);
      const mounted = Object.hasOwn(folders, parts[0]);
      const root = path.resolve(mounted ? folders[parts[0]] : import.meta.dirname);
      const file = path.join(root, ...parts.slice(mounted ? 1 : 0));
      if (!file.startsWith(root + path.sep)) throw new Error("outside the served folder");
      const body = await readFile(file);
      response.writeHead(200, { "content-type": MEDIA_TYPES[path.extname(file)] ?? "application/octet-stream" }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}
