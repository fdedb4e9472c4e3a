// `check` on the captures of an app that `calibrate` has learned, beside the default app's at the same size.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { OUT, apps, generated, repeated } from "./cases.js";
import { BORESIGHT, byTurns, printTable, run } from "./measure.js";

/** Each side has 100 cases: the app's five good captures twenty times over, and twenty of the default app's five times. */
const [APP_COPIES, DEFAULT_CAPTURES, DEFAULT_COPIES] = [20, 20, 5];

export function calibratedSpeed() {
  const folder = apps();
  /** @type {Record<string, number>} */
  const heights = JSON.parse(readFileSync(path.join(folder, "heights.json"), "utf8"));
  const rows = Object.entries(heights).map(([app, height]) => {
    const learned = repeated(`${app}-100`, path.join(folder, app, "cases"), APP_COPIES);
    writeFileSync(path.join(learned, "boresight.toml"), run([BORESIGHT, "calibrate", path.join(folder, app, "learn")], [0]).stdout);
    const captures = generated(`png-${height}-px`, `--seed 7 --count ${DEFAULT_CAPTURES} --kinds png --height ${height}`);
    const plain = repeated(`png-${height}-px-100`, captures, DEFAULT_COPIES);
    const jobs = [learned, plain].map((cases) => () => run([BORESIGHT, "check", cases, "--out", OUT], [0]));
    const [ours, theirs] = byTurns(5, jobs).map(({ seconds }) => seconds);
    return [`${app}, ${height} px high`, `${ours.toFixed(2)} s`, `${theirs.toFixed(2)} s`, `${(ours / theirs).toFixed(2)}×`];
  });
  printTable(["`check`, 100 cases", "Calibrated", "Default app", "Times as long"], rows);
}
