// The verdicts on spoilt records and faulty Hubs, and on the good cases beside them.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { seeded } from "./cases.js";
import { BORESIGHT, printTable, run } from "./measure.js";
import { CAUSES } from "./spoilers.js";

/** At each of three heights, which gives over 10,000 spoilt records. */
const CAPTURES = 210;
/** At each of two heights. */
const LOST = 800;
const HUBS = 16;
const APPS = 40;
const VERDICTS = ["agree", "unproven", "disagree"];

/** @typedef {{ name: string, verdict: string, height?: number, cause?: string, movedPx?: number }} Judged */

/** Each case below a folder, with its answer and its verdict. @param {string} folder @returns {Judged[]} */
function judged(folder) {
  const answers = JSON.parse(readFileSync(path.join(folder, "expected.json"), "utf8"));
  /** @type {{ name: string, verdict: string }[]} */
  const cases = JSON.parse(run([BORESIGHT, "check", folder, "--no-pictures", "--json", "-"]).stdout).cases;
  return cases.map(({ name, verdict }) => ({ ...answers[name], name: path.join(folder, name), verdict }));
}

/** A row of counts. @param {string} label @param {Judged[]} cases */
const row = (label, cases) => [label, cases.length, ...VERDICTS.map((wanted) => cases.filter(({ verdict }) => verdict === wanted).length)];

/** @param {Judged[]} cases */
function listWrong(cases) {
  for (const { name, cause, verdict } of cases) if (verdict === (cause ? "agree" : "disagree")) console.log(`${verdict}: ${name}`);
}

export function spoiltRecords() {
  const cases = judged(seeded("captures", CAPTURES));
  const spoilt = cases.filter(({ cause }) => cause);
  const heights = [...new Set(cases.map(({ height }) => Number(height)))].sort((a, b) => b - a);
  const at = (/** @type {number} */ px) => cases.filter(({ height }) => height === px);
  printTable(
    ["Cases", "Count", ...VERDICTS],
    [
      ...heights.map((px) => row(`Spoilt records, ${px} px`, at(px).filter(({ cause }) => cause))),
      ...heights.map((px) => row(`Good captures, ${px} px`, at(px).filter(({ cause }) => !cause))),
      row("Spoilt by less than 3 px", spoilt.filter(({ movedPx }) => Number(movedPx) < 3)),
      ...CAUSES.map((wanted) => row(wanted, spoilt.filter(({ cause }) => cause === wanted))),
    ],
  );
  listWrong(cases);
}

export function lostTrios() {
  const cases = judged(seeded("lost", LOST));
  printTable(["Cases", "Count", ...VERDICTS], [row("Records that lost a pale or a dark trio, 900 and 640 px", cases)]);
  listWrong(cases);
}

export function faultyHubs() {
  const folder = seeded("hubs", HUBS);
  const rows = ["capture", "chart"].flatMap((given) => {
    const hubs = readdirSync(path.join(folder, given)).map((name) => path.join(folder, given, name));
    for (const hub of hubs.filter((each) => readdirSync(each).includes("learn"))) {
      // Outside a repository the settings above a case's PATH are not read, so each part gets its own.
      const view = readFileSync(path.join(hub, "boresight.toml"), "utf8");
      writeFileSync(path.join(hub, "learn/boresight.toml"), view);
      const learned = run([BORESIGHT, "calibrate", path.join(hub, "learn")]).stdout.split("\n");
      writeFileSync(path.join(hub, "cases/boresight.toml"), view + learned.filter((line) => line.startsWith("hub_look")).join("\n"));
    }
    const cases = hubs.flatMap((hub) => judged(path.join(hub, "cases")));
    listWrong(cases);
    return [row(`Faulty Hubs, given the ${given}`, cases.filter(({ cause }) => cause)), row(`Good Hubs, given the ${given}`, cases.filter(({ cause }) => !cause))];
  });
  printTable(["Screenshots", "Count", ...VERDICTS], rows);
}

export function inventedApps() {
  const folder = seeded("invented", APPS);
  const apps = readdirSync(folder).map((name) => {
    const app = path.join(folder, name);
    const { stdout, seconds } = run([BORESIGHT, "calibrate", path.join(app, "learn")]);
    writeFileSync(path.join(app, "cases/boresight.toml"), stdout);
    const isSolid = Boolean(JSON.parse(readFileSync(path.join(app, "app.json"), "utf8")).look.solids);
    return { isSolid, seconds, isLearned: /^# Calibrated/m.test(stdout), cases: judged(path.join(app, "cases")) };
  });
  const learned = apps.filter(({ isLearned }) => isLearned);
  const seconds = apps.map((app) => app.seconds).sort((a, b) => a - b);
  const solid = (/** @type {typeof apps} */ some) => some.filter(({ isSolid }) => isSolid).length;
  printTable(
    ["Apps", "Learned", "Drawn with three.js", "Of those, learned", "Median seconds", "Most seconds"],
    [[APPS, learned.length, solid(apps), solid(learned), seconds[APPS / 2].toFixed(1), seconds[APPS - 1].toFixed(1)]],
  );
  const good = learned.flatMap(({ cases }) => cases).filter(({ cause }) => !cause);
  const spoilt = apps.flatMap(({ cases }) => cases).filter(({ cause }) => cause);
  printTable(["Cases", "Count", ...VERDICTS], [row("Good captures of the learned apps", good), row("Spoilt records of all the apps", spoilt)]);
  listWrong([...good, ...spoilt]);
}
