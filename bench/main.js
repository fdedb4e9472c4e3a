// Run by bench/run, from the repository's root: bench/run [speed] [calibrated] [diff] [explain] [costs] [serve] [accuracy] [audit]
import { accuracy } from "./accuracy.js";
import { ticketAnswers } from "./answers.js";
import { auditSpeed } from "./audit.js";
import { calibratedSpeed } from "./calibrated.js";
import { costs } from "./costs.js";
import { diffSpeed } from "./diff.js";
import { explainSpeed, explainWindowSpeed } from "./explain.js";
import { serveSpeed } from "./serve.js";
import { speed } from "./speed.js";
import { faultyHubs, inventedApps, lostTrios, spoiltRecords } from "./verdicts.js";

/** @type {Record<string, (() => unknown)[]>} */
const PARTS = {
  speed: [speed],
  calibrated: [calibratedSpeed],
  diff: [diffSpeed],
  explain: [explainSpeed, explainWindowSpeed],
  costs: [costs],
  serve: [serveSpeed],
  accuracy: [accuracy, spoiltRecords, lostTrios, faultyHubs, inventedApps, ticketAnswers],
  audit: [auditSpeed],
};

const asked = process.argv.slice(2);
if (asked.some((name) => !Object.hasOwn(PARTS, name))) throw new Error(`the parts are ${Object.keys(PARTS).join(", ")}`);
for (const name of asked.length > 0 ? asked : Object.keys(PARTS)) for (const part of PARTS[name]) await part();
