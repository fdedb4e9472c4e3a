// `testSweep`: one Playwright test for each case of a sweep.
const { existsSync, readFileSync, readdirSync } = require("node:fs");
const { rm, writeFile } = require("node:fs/promises");
const path = require("node:path");
const { runInThisContext } = require("node:vm");
const playwright = require("@playwright/test");
const { explain } = require("../api.js");
const { BoresightError } = require("../error.js");
const { pathOf } = require("../input.js");
const { inScratch } = require("../scratch.js");
const { attachResult } = require("./attachments.js");
const { Frames } = require("./frames.js");
const { describe, describeUnsteady } = require("./message.js");

/** @import { Locator, Page } from "@playwright/test" */
/** @import { CaseReport, Report } from "../../types/api.js" */
/** @import { SweepOptions } from "../../types/playwright.js" */

const TIMEOUT_MS = 5000;

/** @type {typeof import("../../types/playwright.js").testSweep} */
function testSweep(sweep, show, options = {}) {
  const root = pathOf(sweep);
  const names = existsSync(root) ? readdirSync(root).filter((name) => existsSync(path.join(root, name, "sweep.json"))) : [];
  if (names.length === 0) throw new Error(`${root} holds no sweep. Write one first: npx boresight sweep ${root}`);
  const test = fromCallerOf(testSweep, options.test ?? playwright.test);
  for (const name of names.sort()) {
    test(`sweep: ${name}`, async ({ page }) => {
      const folder = path.join(root, name);
      await rm(path.join(folder, "hub.png"), { force: true });
      const record = JSON.parse(readFileSync(path.join(folder, "record.json"), "utf8"));
      const target = await show({ page, name, record, image: readFileSync(path.join(folder, "hub-texture.png")) });
      await requireAgreement(target ?? page, root, name, options);
    });
  }
}

/**
 * Playwright files a test under the line that calls `test`, and `playwright test hub.spec.ts` runs only those of that file.
 * So the call is made to come from the line that called `entry`.
 * @param {Function} entry @param {typeof playwright.test} test @returns {typeof playwright.test}
 */
function fromCallerOf(entry, test) {
  const { prepareStackTrace } = Error;
  const trace = /** @type {{ stack: NodeJS.CallSite }} */ ({});
  Error.prepareStackTrace = (_, frames) => frames[0];
  Error.captureStackTrace(trace, entry);
  const caller = trace.stack;
  Error.prepareStackTrace = prepareStackTrace;
  const source = `(test) => (...args) =>\n${" ".repeat((caller.getColumnNumber() ?? 1) - 1)}test(...args)`;
  return runInThisContext(source, { filename: caller.getFileName() ?? undefined, lineOffset: (caller.getLineNumber() ?? 2) - 2 })(test);
}

/**
 * Saves each steady frame in the case until one agrees, so that `boresight explain` can later read the failures together.
 * @param {Locator | Page} target @param {string} root @param {string} name @param {SweepOptions} options
 */
function requireAgreement(target, root, name, { view, settings, adapter, timeout = TIMEOUT_MS }) {
  const hub_view = view ?? (settings?.hub_view === "auto" ? undefined : settings?.hub_view) ?? ("mainFrame" in target ? "window" : "canvas");
  return inScratch(async (out) => {
    const frames = new Frames(target, timeout);
    /** @type {{ frame: Buffer, result: CaseReport } | undefined} */
    let judged;
    for await (const frame of frames.steady(() => true)) {
      await writeFile(path.join(root, name, "hub.png"), frame);
      const [result] = /** @type {Report} */ (await explain(root, { case: name, settings: { ...settings, hub_view }, adapter, out })).cases;
      if (result.verdict === "agree") return;
      if (result.verdict === "error") throw new BoresightError(result.error ?? result.summary, result.exit_code);
      judged = { frame, result };
    }
    if (!judged) throw new Error(describeUnsteady(frames, timeout));
    await attachResult(judged.result, judged.frame);
    const text = describe(judged.result, { hasMovedOn: !frames.latest?.equals(judged.frame), hasChart: true });
    throw new Error(`${text}\nTo read all the failures together: npx boresight explain ${root} --hub-view ${hub_view}`);
  });
}

module.exports = { testSweep };
