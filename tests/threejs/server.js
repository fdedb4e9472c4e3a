// A loopback server for the stand-in's pages.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { transform } from "esbuild";

/** @type {Record<string, string>} */
const MEDIA_TYPES = { ".html": "text/html", ".js": "text/javascript", ".ts": "text/javascript", ".json": "application/json" };

/** Serves this folder at `/`, three.js at `/three/`, its add-ons at `/addons/` and each of `mounts` under its key. @param {Record<string, string>} mounts */
export async function serveStandIn(mounts) {
  const three = fileURLToPath(new URL(".", import.meta.resolve("three")));
  /** @type {Record<string, string>} */
  const folders = { ...mounts, three, addons: path.join(three, "../examples/jsm") };
  const server = createServer(async (request, response) => {
    try {
      const parts = decodeURIComponent(new URL(request.url ?? "/", "http://127.0.0.1").pathname).split("/").slice(1);
      const mounted = Object.hasOwn(folders, parts[0]);
      const root = path.resolve(mounted ? folders[parts[0]] : import.meta.dirname);
      const file = path.join(root, ...parts.slice(mounted ? 1 : 0));
      if (!file.startsWith(root + path.sep)) throw new Error("outside the served folder");
      const body = file.endsWith(".ts") ? (await transform(await readFile(file), { loader: "ts" })).code : await readFile(file);
      response.writeHead(200, { "content-type": MEDIA_TYPES[path.extname(file)] ?? "application/octet-stream" }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { server, origin: `http://127.0.0.1:${port}` };
}
