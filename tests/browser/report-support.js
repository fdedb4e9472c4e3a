// Launches Chromium and opens report folders from file://; also writes such folders from synthetic data.

import { accessSync, constants, cpSync, mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { crc32, deflateSync } from "node:zlib";
import { chromium, firefox } from "playwright-core";

const ASSETS = fileURLToPath(new URL("../../assets/report", import.meta.url));

const OPEN_CLIPBOARD = { "dom.events.testing.asyncClipboard": true };

/** A stock Firefox has no permissions to grant.
 * @param {import("playwright-core").Browser} browser @param {import("playwright-core").BrowserContextOptions} options */
export const newContext = (browser, options) => browser.newContext({ viewport: { width: 1440, height: 900 }, ...options, ...(process.env.FIREFOX && { permissions: undefined }) });

function findChromium() {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  for (const folder of (process.env.PATH ?? "").split(delimiter)) {
    try {
      accessSync(join(folder, "chromium"), constants.X_OK);
      return join(folder, "chromium");
    } catch {
      continue;
    }
  }
  throw new Error("No chromium on PATH. Install it, or set CHROMIUM to the browser's executable.");
}

/** Headless Chromium with its background networking off, or the Firefox whose path is in `FIREFOX`.
 * @param {string[]} [extraArguments] */
export function launchBrowser(extraArguments = []) {
  if (process.env.FIREFOX) return firefox.launch({ channel: "moz-firefox", executablePath: process.env.FIREFOX, firefoxUserPrefs: OPEN_CLIPBOARD });
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      ...extraArguments,
    ],
  });
}

/**
 * Opens a report folder in a fresh, offline context.
 * `requests` collects every URL asked for. `problems` collects console errors (which include CSP violations and
 * files that fail to load), uncaught exceptions, dialogs and requests that are not for a file.
 *
 * @param {import("playwright-core").Browser} browser
 * @param {string} folder
 * @param {{hash?: string} & import("playwright-core").BrowserContextOptions} [options]
 */
export async function openReport(browser, folder, { hash = "", ...options } = {}) {
  const context = await newContext(browser, { offline: true, ...options });
  const page = await context.newPage();
  /** @type {string[]} */
  const requests = [];
  /** @type {string[]} */
  const problems = [];
  page.on("request", (request) => {
    requests.push(request.url());
    if (!request.url().startsWith("file:///")) problems.push(`request: ${request.url()}`);
  });
  page.on("console", (message) => message.type() === "error" && problems.push(`console: ${message.text()}`));
  page.on("pageerror", (error) => problems.push(`exception: ${error.message}`));
  page.on("dialog", (dialog) => {
    problems.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  await page.goto(pathToFileURL(join(folder, "index.html")).href + hash);
  return { page, requests, problems, close: () => context.close() };
}

/** Waits until every image on show has loaded and been placed.
 * @param {import("playwright-core").Page} page */
export async function imagesLoaded(page) {
  await page.locator("#stage .layer:has(img):not(:has(figcaption span))").first().waitFor({ state: "detached" });
}

/** A PNG of one colour.
 * @type {(width: number, height: number, rgb: number[]) => Buffer} */
export function flatPng(width, height, rgb) {
  /** @type {(type: string, data: Buffer) => Buffer} */
  function chunk(type, data) {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  }
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  const row = Buffer.concat([Buffer.alloc(1), Buffer.alloc(width * 3, Buffer.from(rgb))]);
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(Buffer.alloc(row.length * height, row))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

/**
 * Writes the page, `data.js` and the images into a new temporary folder, which the caller removes.
 *
 * @param {object} report
 * @param {Record<string, Buffer>} [images] By relative path.
 */
export function writeReport(report, images = {}) {
  const folder = mkdtempSync(join(tmpdir(), "boresight-report-"));
  cpSync(ASSETS, folder, { recursive: true });
  writeFileSync(join(folder, "data.js"), `window.BORESIGHT_REPORT = ${JSON.stringify(report)};\n`);
  for (const [path, bytes] of Object.entries(images)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  return folder;
}
