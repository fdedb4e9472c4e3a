// How long the page of `serve` takes, in Chromium, from a drop to the answer with its pictures on screen.
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { startServer, transferOf } from "../tests/browser/serve-support.js";
import { launchOptions } from "../tests/threejs/browser.js";
import { FAULTS } from "../tests/threejs/plan/faults.js";
import { generated } from "./cases.js";
import { BORESIGHT, printTable } from "./measure.js";

const GOAL_S = 1.5;

/** Runs in the page, and gives the seconds. @param {DataTransfer} dataTransfer */
async function timeDrop(dataTransfer) {
  const frame = () => new Promise(requestAnimationFrame);
  const isShown = () => document.querySelectorAll("#case:not([hidden]) figcaption span").length === 2;
  const start = performance.now();
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  while (!isShown()) {
    const problem = document.getElementById("problem")?.textContent;
    if (problem) throw new Error(problem);
    await frame();
  }
  await frame();
  return (performance.now() - start) / 1000;
}

/** Drops each case that `folder`'s `expected.json` lists, once, on a server that has just started. Wrong answers are
 * counted, since a fast wrong one is no use.
 * @type {(program: string, folder: string) => Promise<void>} */
export async function timeTickets(program, folder) {
  /** @type {Record<string, { verdict: string, cause?: string }>} */
  const expected = JSON.parse(readFileSync(path.join(folder, "expected.json"), "utf8"));
  const browser = await chromium.launch({ executablePath: launchOptions().executablePath });
  const server = await startServer(path.resolve(program), folder);
  const times = [];
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    for (const [name, { cause }] of Object.entries(expected)) {
      await page.goto(server.url);
      const files = readdirSync(path.join(folder, name)).map((file) => [file, readFileSync(path.join(folder, name, file))]);
      const seconds = await page.evaluate(timeDrop, await transferOf(page, Object.fromEntries(files)));
      const isWrong = cause !== undefined && (await page.locator(`.cause[data-code="${cause}"]`).count()) === 0;
      times.push({ name, seconds, isWrong });
      await page.waitForSelector("#core canvas[data-shown]");
    }
  } finally {
    await Promise.all([browser.close(), server.stop()]);
  }
  const slowestFirst = times.toSorted((a, b) => b.seconds - a.seconds);
  const shown = [{ ...slowestFirst[times.length >> 1], name: "Median" }, { ...times[0], name: "The first" }, ...slowestFirst.slice(0, 3)];
  printTable(
    [`\`serve\`, from the drop to the answer, ${times.length} faults on Field's side`, "Time"],
    [
      ...shown.map(({ name, seconds }) => [name, `${seconds.toFixed(2)} s`]),
      [`Within ${GOAL_S} s`, times.filter(({ seconds }) => seconds <= GOAL_S).length],
      ["Wrong answers", times.filter(({ isWrong }) => isWrong).length],
    ],
  );
}

/** The same captures, at 1920 px, on which `explain` is timed. @param {number} [count] Cases of each kind. */
export function serveSpeed(count = 3) {
  const kinds = [...Object.keys(FAULTS).filter((kind) => FAULTS[kind].on !== "hub-screenshot"), "two-faults"];
  return timeTickets(BORESIGHT, generated(`field-faults-${count}`, `--seed 7 --count ${count} --height 1920 --kinds ${kinds.join(",")}`));
}
