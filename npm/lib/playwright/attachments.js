// Puts a failure's pictures in Playwright's report, which shows NAME-expected, NAME-actual and NAME-diff as one image diff.
const { test } = require("@playwright/test");

/** @import { CaseReport } from "../../types/api.js" */

/** A name that no earlier failure of this test has, as soft assertions may fail several times. @param {string} stem */
function freeName(stem) {
  const isTaken = (/** @type {string} */ name) => test.info().attachments.some((attachment) => attachment.name.startsWith(`${name}-`));
  let name = stem;
  for (let number = 2; isTaken(name); number++) name = `${stem}${number}`;
  return name;
}

/** @param {string} stem @param {Record<"expected" | "actual" | "diff", string | undefined>} files */
async function attachDiff(stem, files) {
  const name = freeName(stem);
  for (const [role, path] of Object.entries(files)) if (path) await test.info().attach(`${name}-${role}.png`, { path });
}

/** @param {Buffer} frame */
function attachScreenshot(frame) {
  return test.info().attach(`${freeName("hub")}-screenshot.png`, { body: frame, contentType: "image/png" });
}

/** Hub's pictures, Field's where Hub is not alone at fault, and the case's JSON. @param {CaseReport} result @param {Buffer} frame */
async function attachResult(result, frame) {
  const { files, faults, hub } = result;
  if (files.hub) await attachDiff("hub", { expected: files.hub_render, actual: files.hub, diff: files.hub_diff });
  else await attachScreenshot(frame);
  if (hub?.verdict === "agree" || faults.some((side) => side !== "hub" && side !== "screenshot")) {
    await attachCapture(result);
  }
  await attachJson(result);
}

/** Field's pictures and the case's JSON. @param {CaseReport} result */
async function attachField(result) {
  await attachCapture(result);
  await attachJson(result);
}

/** @param {CaseReport} result */
const attachCapture = ({ files }) => attachDiff("field", { expected: files.render, actual: files.capture, diff: files.diff });

/** @param {CaseReport} result */
async function attachJson(result) {
  const body = JSON.stringify({ ...result, files: {} }, null, 2);
  await test.info().attach(`${freeName("boresight")}-result.json`, { body, contentType: "application/json" });
}

module.exports = { attachField, attachResult, attachScreenshot };
