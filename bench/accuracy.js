// Boresight's verdicts beside the best that one threshold on a pooled score can do.
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { WORK, generated } from "./cases.js";
import { BORESIGHT, printTable, run } from "./measure.js";

// Left out: kinds that the peer cannot pass for other reasons, such as a backdrop, a label or a Hub screenshot.
const AGREEING = "png,n-core,jpeg-80,webp,half-size,six-trios,no-trios,ac-zero,arc-across-seam,within-tolerance,own-texture,unwrap";
const MISALIGNED = "boh-2px,boh-far,boh-swapped,diameter,fov,arc-centre,axial-crop,mirrored,trio-moved,trio-not-in-record,trio-not-in-capture,texture-shifted";

/** @typedef {{ agrees: boolean, difference: number }} Sample */

/** The misalignments passed and the good cases failed at a threshold. @param {Sample[]} samples @param {number} limit */
function errors(samples, limit) {
  const wrong = samples.filter((sample) => sample.difference <= limit !== sample.agrees);
  return [wrong.filter((sample) => !sample.agrees).length, wrong.filter((sample) => sample.agrees).length];
}

/** The errors at the best threshold, chosen with hindsight. @param {Sample[]} samples */
function fewestErrors(samples) {
  const tries = [-1, ...samples.map((sample) => sample.difference)].map((limit) => errors(samples, limit));
  return tries.reduce((best, next) => (next[0] + next[1] < best[0] + best[1] ? next : best));
}

/** @param {string[]} command @returns {any} */
function jsonOf(command) {
  return JSON.parse(run(command).stdout);
}

export function accuracy() {
  const folder = generated("mixed", `--seed 8 --count 8 --kinds ${AGREEING},${MISALIGNED}`);
  const frames = path.join(WORK, "frames");
  const answers = JSON.parse(readFileSync(path.join(folder, "expected.json"), "utf8"));
  const agrees = (/** @type {string} */ name) => answers[name].verdict === "agree";

  /** @type {{ name: string, verdict: string }[]} */
  const ours = jsonOf([BORESIGHT, "check", folder, "--json", "-", "--out", frames]).cases;
  /** @type {{ name: string, diff_percent: number }[]} */
  const peer = jsonOf(["node", "bench/peer.js", folder, frames]).cases;
  const hybrid = peer.map(({ name }) => {
    const capture = readdirSync(path.join(folder, name)).find((file) => file.startsWith("field.")) ?? "";
    const pair = [path.join(folder, name, capture), path.join(frames, `${name}.png`)];
    const { similarity } = jsonOf([BORESIGHT, "diff", ...pair, "--json", "-", "--out", frames]);
    return { agrees: agrees(name), difference: 1 - (similarity.hybrid ?? 0) };
  });
  const good = ours.filter(({ name }) => agrees(name)).length;
  printTable(
    ["Judge", `Misalignments passed, of ${ours.length - good}`, `Good cases failed, of ${good}`],
    [
      ["Boresight", ...errors(ours.map(({ name, verdict }) => ({ agrees: agrees(name), difference: Number(verdict !== "agree") })), 0)],
      ["odiff, best threshold", ...fewestErrors(peer.map(({ name, diff_percent }) => ({ agrees: agrees(name), difference: diff_percent })))],
      ["image-compare, best threshold", ...fewestErrors(hybrid)],
    ],
  );
}
