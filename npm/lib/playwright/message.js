// The words of a failed assertion.

/** @import { CaseReport, Cause, Fault } from "../../types/api.js" */

/** @type {Record<Fault, string>} */
const AT_FAULT = {
  record: "the record",
  field: "Field's image",
  "record-or-field": "the record or Field's image",
  texture: "the texture",
  hub: "Hub",
  screenshot: "the screenshot",
  settings: "the settings",
  unknown: "something unknown",
};

const ADD_THE_CHART = [
  "To prove Hub's own marks, give it the chart in place of the capture:",
  "  const chart = await serveChart(page, captureUrl, field); // before page.goto",
  "  await expect(canvas).toAgreeWithField({ ...field, chart });",
  "If they need not be proved, pass `settings: { hub_marks_may_hide: true }`.",
].join("\n");

/** @param {CaseReport} result @param {{ hasMovedOn: boolean, hasChart: boolean }} circumstances */
function describe(result, { hasMovedOn, hasChart }) {
  const wantsChart = !hasChart && result.hub?.verdict === "unproven" && result.hub.rock.status === "agrees";
  const lines = [
    `Verdict: ${result.verdict}`,
    ...new Set([result.summary, ...result.findings]),
    result.tries && `Tries: ${result.tries}`,
    ...result.causes.flatMap(describeCause),
    result.faults.length > 0 && `At fault: ${result.faults.map((side) => AT_FAULT[side]).join(" and ")}`,
    ...result.notes.map((note) => `Note: ${note}`),
    ...(result.verdict === "unproven" ? result.not_proved.map((gap) => `Not proved: ${gap}`) : []),
    wantsChart && ADD_THE_CHART,
    hasMovedOn && "Note: the picture changed after this frame, and was not steady again before the timeout.",
  ];
  return lines.filter(Boolean).join("\n");
}

/** @param {Cause} cause */
function describeCause({ rank, message, code, fix }) {
  return rank === 1 ? [`Cause: ${message} [${code}]`, `Fix: ${fix}`] : [`Fits equally: ${message} [${code}]`];
}

/** @param {{ latest?: Buffer, failure?: Error }} frames @param {number} timeoutMs */
function describeUnsteady({ latest, failure }, timeoutMs) {
  if (!latest) return `No screenshot could be taken in ${timeoutMs} ms.\n${failure?.message ?? ""}`;
  return `No two screenshots in a row were the same in ${timeoutMs} ms. Stop any animation of the view, or raise the timeout.`;
}

/** @param {number} requests How many times the chart was asked for. */
function describeUnserved(requests) {
  const sign = requests === 0 ? "The page never asked for the chart." : "The chart was asked for, but Hub shows the real capture.";
  return [
    "The chart was never served to Hub, so nothing is proved either way.",
    sign,
    "Call serveChart before page.goto, with the URL from which Hub loads the capture.",
    'If Hub has a service worker, which answers first, set `serviceWorkers: "block"` in Playwright\'s `use`.',
  ].join("\n");
}

module.exports = { describe, describeUnserved, describeUnsteady };
