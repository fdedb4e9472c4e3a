// `toAgreeWithField`. Like Playwright's own assertions it tries until its timeout, since a canvas
// that is still waiting for its texture is steady too.
const { check, explain } = require("../api.js");
const { BoresightError } = require("../error.js");
const { inScratch } = require("../scratch.js");
const { attachResult, attachScreenshot } = require("./attachments.js");
const { Frames } = require("./frames.js");
const { describe, describeUnserved, describeUnsteady } = require("./message.js");

/** @import { ExpectMatcherState, Locator, MatcherReturnType, Page } from "@playwright/test" */
/** @import { CaseReport } from "../../types/api.js" */
/** @import { AgreeOptions } from "../../types/playwright.js" */

const NAME = "toAgreeWithField";

/**
 * @this {ExpectMatcherState}
 * @param {Locator | Page} target @param {AgreeOptions} options @returns {Promise<MatcherReturnType>}
 */
async function toAgreeWithField(target, options) {
  if (typeof target?.screenshot !== "function") throw new TypeError(`${NAME} takes a Locator or a Page`);
  if (options?.record === undefined) throw new TypeError(`${NAME} needs { record, capture }`);
  const isPage = "mainFrame" in target;
  const timeout = options.timeout ?? this.timeout;
  const heading = this.utils.matcherHint(NAME, isPage ? "page" : "locator", "field", { isNot: this.isNot });
  /** @type {(isMet: boolean, text: string) => MatcherReturnType} */
  const outcome = (isMet, text) => ({ name: NAME, pass: this.isNot ? !isMet : isMet, message: () => `${heading} failed\n\n${text}` });

  const frames = new Frames(target, timeout);
  return inScratch(async (out) => {
    const isRequested = () => options.chart?.requests !== 0;
    /** @type {{ frame: Buffer, result: CaseReport, isChartMissing: boolean } | undefined} */
    let judged;
    for await (const frame of frames.steady(isRequested)) {
      const result = await judge(explain, frame, options, { isPage, out });
      judged = { frame, result, isChartMissing: await lacksChart(frame, result, options, isPage) };
      if (this.isNot ? showsFault(result) && !judged.isChartMissing : result.verdict === "agree") return outcome(true, "");
    }
    if (options.chart && (!isRequested() || judged?.isChartMissing)) {
      if (frames.latest) await attachScreenshot(frames.latest);
      return outcome(false, describeUnserved(options.chart.requests));
    }
    if (!judged) {
      if (frames.latest) await attachScreenshot(frames.latest);
      return outcome(false, describeUnsteady(frames, timeout));
    }
    await attachResult(judged.result, judged.frame);
    const hasMovedOn = !frames.latest?.equals(judged.frame);
    return outcome(false, describe(judged.result, { hasMovedOn, hasChart: options.chart !== undefined }));
  });
}

/**
 * Whether Hub shows the real capture where the chart should be. A service worker may ask for the chart, and answer from its cache.
 * @param {Buffer} frame @param {CaseReport} result @param {AgreeOptions} options @param {boolean} isPage
 */
async function lacksChart(frame, result, options, isPage) {
  if (!options.chart || result.hub?.rock.status === "agrees") return false;
  return (await judge(check, frame, { ...options, chart: undefined }, { isPage })).hub?.rock.status === "agrees";
}

/** @param {typeof check} command @param {Buffer} hub @param {AgreeOptions} options @param {{ isPage: boolean, out?: string }} call */
async function judge(command, hub, { record, capture, texture, chart, view, settings, adapter }, { isPage, out }) {
  // A test knows what it took a screenshot of, so a camera that does not fit that is a fault and no doubt.
  const hub_view = view ?? (settings?.hub_view === "auto" ? undefined : settings?.hub_view) ?? (isPage ? "window" : "canvas");
  const input = { record, capture, texture, hub, hubTexture: chart?.png };
  const result = /** @type {CaseReport} */ (await command(input, { settings: { ...settings, hub_view }, adapter, out }));
  if (result.verdict === "error") throw new BoresightError(result.error ?? result.summary, result.exit_code);
  return result;
}

/** What `.not` waits for. A canvas that is not drawn yet, or cannot be measured, shows nothing either way. @param {CaseReport} result */
function showsFault({ verdict, faults }) {
  return verdict === "disagree" && !faults.includes("screenshot");
}

module.exports = { toAgreeWithField };
