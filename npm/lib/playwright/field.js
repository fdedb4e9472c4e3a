// `checkField` and its matcher: Field's camera shows the board, targets on it are tapped, and the binary judges what Field saves.
const { copyFile, mkdir, readFile, readdir, rm, writeFile } = require("node:fs/promises");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { explain } = require("../api.js");
const { BoresightError } = require("../error.js");
const { isPath, pathOf } = require("../input.js");
const { run } = require("../run.js");
const { inScratch } = require("../scratch.js");
const { attachField } = require("./attachments.js");
const { replaceCamera } = require("./camera.js");
const { describe } = require("./message.js");

/** @import { ExpectMatcherState, MatcherReturnType, Page } from "@playwright/test" */
/** @import { CaseReport, Image } from "../../types/api.js" */
/** @import { FieldOptions } from "../../types/playwright.js" */
/** @typedef {{ at: [number, number], target: [number, number] }} Tap */

const NAME = "toSaveWhatWasTapped";
/** One near each end of the core, so that a wrong scale shows. */
const TRIOS = 2;
/** Longer than a double tap, which an app may take for a zoom or ignore. */
const BETWEEN_TAPS_MS = 350;
const TIMEOUT_MS = 10_000;
const TAPS_FILE = "taps.json";

/** @type {typeof import("../../types/playwright.js").checkField} */
function checkField(page, options) {
  return inScratch(async (scratch) => {
    if (typeof options?.open !== "function" || typeof options.save !== "function") throw new TypeError("checkField needs { open, save }");
    const folder = options.keep === undefined ? path.join(scratch, "field") : pathOf(options.keep);
    await emptyCase(folder);
    const board = path.join(scratch, "board.png");
    await run(["board", board], options);
    await replaceCamera(page, await readFile(board));
    await options.open();

    const taps = await tapTrios(page, options, path.join(scratch, "seen.png"));
    const preview = await screenshot(page);
    const { record, capture } = await options.save();
    await writeFile(path.join(folder, TAPS_FILE), JSON.stringify({ version: 1, ...taps }));
    await writeFile(path.join(folder, "preview.png"), preview);
    await writeFile(path.join(folder, "record.json"), typeof record === "string" ? record : JSON.stringify(record, null, 2));
    if (capture !== undefined) await saveCapture(capture, folder);

    const { settings, adapter, out } = options;
    const result = /** @type {CaseReport} */ (await explain({ record: folder }, { settings, adapter, out }));
    if (result.verdict === "error") throw new BoresightError(result.error ?? result.summary, result.exit_code);
    return result;
  });
}

/** Makes the case's folder, and clears only what an earlier call kept there. @param {string} folder */
async function emptyCase(folder) {
  await mkdir(folder, { recursive: true });
  const names = (await readdir(folder)).filter((name) => /^(record|field|preview|taps|hub|hub-texture)\./.test(name));
  if (names.length > 0 && !names.includes(TAPS_FILE)) throw new TypeError(`${folder} holds a case that checkField did not keep; choose another \`keep\``);
  await Promise.all(names.map((name) => rm(path.join(folder, name))));
}

/** @param {Image} capture @param {string} folder */
async function saveCapture(capture, folder) {
  if (isPath(capture)) return copyFile(capture, path.join(folder, `field${path.extname(pathOf(capture))}`));
  if (!(capture instanceof Uint8Array)) throw new TypeError("`save` must give `capture` as a path, or as the bytes of a PNG, JPEG or WebP file");
  // The binary goes by the content. The extension is for people.
  return writeFile(path.join(folder, `field.${{ 0x89: "png", 0x52: "webp" }[capture[0]] ?? "jpg"}`), capture);
}

/** @param {Page} page */
const screenshot = (page) => page.screenshot({ animations: "disabled", scale: "device" });

/** @param {Page} page @param {FieldOptions} options @param {string} file For each screenshot. */
async function tapTrios(page, options, file) {
  const { pixelRatio, hasTouch } = await page.evaluate(() => ({
    pixelRatio: devicePixelRatio * (visualViewport?.scale ?? 1),
    hasTouch: navigator.maxTouchPoints > 0,
  }));
  const targets = [];
  for (let trio = 0; trio < TRIOS; trio++) {
    await options.beforeTrio?.(trio);
    const deadline = performance.now() + (options.timeout ?? TIMEOUT_MS);
    /** @type {Tap[]} */
    let taps;
    // The camera's first frame may come some time after the page.
    do {
      await writeFile(file, await screenshot(page));
      taps = JSON.parse(await run(["taps", file, String(pixelRatio), String(trio)], options));
    } while (taps.length === 0 && performance.now() < deadline);
    if (taps.length === 0) return { pixel_ratio: pixelRatio, targets: [] };
    for (const { at, target } of taps) {
      await (hasTouch ? page.touchscreen.tap(...at) : page.mouse.click(...at));
      targets.push(target);
      await sleep(BETWEEN_TAPS_MS);
    }
    await options.afterTrio?.(trio);
  }
  return { pixel_ratio: pixelRatio, targets };
}

/** @this {ExpectMatcherState} @param {Page} page @param {FieldOptions} options @returns {Promise<MatcherReturnType>} */
function toSaveWhatWasTapped(page, options) {
  const heading = this.utils.matcherHint(NAME, "page", "field", { isNot: this.isNot });
  return inScratch(async (out) => {
    const result = await checkField(page, { out, ...options });
    // `unproven` shows nothing either way, so it meets neither form.
    const isMet = result.verdict === (this.isNot ? "disagree" : "agree");
    if (!isMet) await attachField(result);
    const text = describe(result, { hasMovedOn: false, hasChart: false });
    return { name: NAME, pass: this.isNot ? !isMet : isMet, message: () => `${heading} failed\n\n${text}` };
  });
}

module.exports = { checkField, toSaveWhatWasTapped };
