// Starts `boresight serve` on a free port of loopback, and drops files on its page.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { createInterface } from "node:readline";

/** @typedef {Record<string, Buffer>} Files  By name. */

/** @type {(program: string, cwd: string, env?: Record<string, string>) => Promise<{url: string, pid?: number, stop: () => Promise<unknown>}>} */
export async function startServer(program, cwd, env = {}) {
  const child = spawn(program, ["serve", "--port", "0"], {
    cwd,
    env: { ...process.env, BORESIGHT_TOKEN: "", ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(child, "exit");
  for await (const line of createInterface({ input: child.stdout })) {
    const url = /http:\S+/.exec(line)?.[0];
    if (url) return { url, pid: child.pid, stop: () => (child.kill(), ended) };
  }
  throw new Error(`${program} serve ended with ${await ended}`);
}

/** Stands in front of a server as nginx does with `Host $host`, which has no port. @param {string} url */
export async function startProxy(url) {
  const proxy = createServer((asked, response) => {
    const options = { method: asked.method, path: asked.url, headers: { ...asked.headers, host: "127.0.0.1" } };
    const passed = request(url, options, (answer) => answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)));
    asked.pipe(passed.on("error", () => response.destroy()));
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (proxy.address());
  return { url: `http://127.0.0.1:${port}/`, stop: () => (proxy.closeAllConnections(), void proxy.close()) };
}

/** Gives a transfer that holds `files`, to dispatch with a drop.
 * @type {(page: import("playwright-core").Page, files: Files) => Promise<import("playwright-core").JSHandle<DataTransfer>>} */
export function transferOf(page, files) {
  return page.evaluateHandle(
    (entries) => {
      const transfer = new DataTransfer();
      for (const [name, base64] of entries) {
        transfer.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
      }
      return transfer;
    },
    Object.entries(files).map(([name, bytes]) => [name, bytes.toString("base64")]),
  );
}

/** @type {(page: import("playwright-core").Page, files: Files, target?: string) => Promise<void>} */
export async function drop(page, files, target = "body") {
  await page.dispatchEvent(target, "drop", { dataTransfer: await transferOf(page, files) });
}
