// How long `audit` takes on a simulated database with 5% of its rows faulty, and how long its page takes to open.
// Alone, with fewer rows: node bench/audit.js 500
import { readFileSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { simulateDatabase } from "../tests/database/simulate.js";
import { launchOptions } from "../tests/threejs/browser.js";
import { WORK, generated } from "./cases.js";
import { BORESIGHT, printTable, run } from "./measure.js";

/** Every twentieth row takes the next of these. @type {import("../tests/database/simulate.js").Fault[]} */
const FAULTS = ["boh2-equals-boh1", "trio-moved", "half-a-core", "boh2-equals-boh1", "stale-beta", "trio-moved", "half-a-core", "boh2-equals-boh1", "trio-moved", "wrong-photo"];
/** It shares no factor with 20, so every capture meets every fault. */
const CAPTURES = 51;

/** @param {string} folder */
async function secondsToOpen(folder) {
  const browser = await chromium.launch(launchOptions());
  const page = await browser.newPage();
  const start = performance.now();
  await page.goto(pathToFileURL(path.join(folder, "index.html")).href);
  await page.locator("#lines tr").first().waitFor();
  await page.evaluate(() => new Promise((painted) => requestAnimationFrame(() => setTimeout(painted))));
  const seconds = (performance.now() - start) / 1000;
  await browser.close();
  return seconds;
}

export async function auditSpeed(count = 10_000) {
  const source = generated("audit-captures", `--seed 21 --count ${CAPTURES} --height 1920 --kinds plain`);
  const cases = readdirSync(source, { withFileTypes: true }).filter((entry) => entry.isDirectory()).map((entry) => path.join(source, entry.name));
  const folder = path.join(WORK, "audit");
  const inside = (/** @type {string} */ name) => path.join(folder, name);
  const faultOf = (/** @type {number} */ index) => (index % 20 === 19 ? FAULTS[Math.floor(index / 20) % FAULTS.length] : undefined);
  rmSync(folder, { recursive: true, force: true });
  simulateDatabase(folder, { count, faultOf, cases });

  const inputs = [inside("export.json"), "--images", inside("photos"), "--trajectory", inside("surveys.csv")];
  const audit = () => run([BORESIGHT, "audit", ...inputs, "--out", inside("out"), "--json", inside("audit.json")]);
  const [{ seconds, megabytes }, second] = [audit(), audit()];
  /** @type {{ case: string, status: string }[]} */
  const rows = JSON.parse(readFileSync(inside("audit.json"), "utf8")).rows;
  // A fast wrong answer is no use. A faulty BOH2 leaves a row right if no structure is on its half.
  const flagged = (/** @type {boolean} */ isFaulty) => {
    const own = rows.filter((row) => (faultOf(Number(row.case) - 1) !== undefined) === isFaulty);
    return `${own.filter((row) => row.status !== "right").length} of ${own.length}`;
  };
  printTable(
    ["`audit` at 1920 px", "Time", "A second time", "Memory", "Page opens in", "Faulty rows flagged", "Good rows flagged"],
    [[`${count} rows`, `${seconds.toFixed(0)} s`, `${second.seconds.toFixed(1)} s`, `${megabytes.toFixed(0)} MB`, `${(await secondsToOpen(inside("out"))).toFixed(2)} s`, flagged(true), flagged(false)]],
  );
}

if (process.argv[1] === import.meta.filename) await auditSpeed(Number(process.argv[2] ?? 10_000));
