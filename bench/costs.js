// What the largest jobs cost, and what becomes of a run that is short of memory.
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { OUT, WORK, generated } from "./cases.js";
import { BORESIGHT, byTurns, printTable, run } from "./measure.js";

/** @typedef {{ boh_lines: { line2_angle: number }, point_trios: { points: { z: number }[] }[] }} Record */

/** @type {{ [fault: string]: (record: Record) => void }} */
const FAULTS = {
  "a BOH turned": (record) => void (record.boh_lines.line2_angle += 5),
  "a point moved": (record) => void (record.point_trios[record.point_trios.length - 1].points[1].z += 0.15),
};

/** A copy of the one case of `folder`, with a fault in its record. @param {string} folder @param {string} fault */
function spoilt(folder, fault) {
  const [{ name }] = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const copy = path.join(WORK, "spoilt", `${path.basename(folder)}-${fault.replaceAll(" ", "-")}`);
  rmSync(copy, { recursive: true, force: true });
  cpSync(path.join(folder, name), copy, { recursive: true });
  const record = JSON.parse(readFileSync(path.join(copy, "record.json"), "utf8"));
  FAULTS[fault](record);
  writeFileSync(path.join(copy, "record.json"), JSON.stringify(record));
  return copy;
}

/** @param {string} name @param {import("./measure.js").Run} ran @param {string} answer */
const row = (name, { seconds, megabytes }, answer) => [name, `${seconds.toFixed(2)} s`, `${megabytes.toFixed(0)} MB`, answer];

/** The answer is shown, since a fast wrong one is no use. @param {string} name @param {string} folder */
function explained(name, folder) {
  const [ran] = byTurns(3, [() => run([BORESIGHT, "explain", folder, "--out", OUT, "--json", "-"])]);
  const [{ verdict, causes }] = JSON.parse(ran.stdout).cases;
  return row(name, ran, causes[0]?.code ?? verdict);
}

/** @param {string} name @param {number} megabytes @param {string} folder */
function limited(name, megabytes, folder) {
  const ran = run(["bash", "-c", `ulimit -v ${megabytes}000; exec "$@"`, "bash", BORESIGHT, "check", folder, "--out", OUT], [0, 1, 2, 3]);
  return row(name, ran, `exit ${ran.status}`);
}

export function costs() {
  const large = spoilt(generated("phone-48mp", "--seed 7 --count 1 --kinds phone-48mp"), "a BOH turned");
  const crowd = (/** @type {number} */ trios) => generated(`trios-${trios}`, `--seed 7 --count 1 --kinds png --height 1920 --trios ${trios}`);
  const [sweep] = byTurns(3, [() => run([BORESIGHT, "sweep", path.join(WORK, "sweep")], [0])]);
  printTable(
    ["Job", "Time", "Peak memory", "Answer"],
    [
      explained("`explain`, a faulty 48 MP capture", large),
      ...[60, 600].flatMap((trios) => Object.keys(FAULTS).map((fault) => explained(`\`explain\`, ${fault} among ${trios} trios`, spoilt(crowd(trios), fault)))),
      limited("`check` under `ulimit -v` of 300 MB", 300, "goldens/plain"),
      limited("`check` of the 48 MP capture under 1 GB", 1000, large),
      row("`sweep`, writing its cases", sweep, ""),
    ],
  );
}
