// How long `explain` takes from cold, pictures included.
import { readFileSync } from "node:fs";
import path from "node:path";
import { FAULTS } from "../tests/threejs/plan/faults.js";
import { OUT, generated, windows } from "./cases.js";
import { BORESIGHT, byTurns, median, printTable, run } from "./measure.js";

/** Faults in the record, the capture or the texture. @param {number} [count] Cases of each kind. */
export function explainSpeed(count = 3) {
  const kinds = [...Object.keys(FAULTS).filter((kind) => FAULTS[kind].on !== "hub-screenshot"), "two-faults"];
  const folder = generated(`field-faults-${count}`, `--seed 7 --count ${count} --height 1920 --kinds ${kinds.join(",")}`);
  const names = kinds.flatMap((kind) => Array.from({ length: count }, (_, i) => `${kind}-${i + 1}`));
  const times = names.map((name) => {
    const explain = [BORESIGHT, "explain", path.join(folder, name), "--out", OUT];
    return { ...median([1, 2, 3].map(() => run(explain))), name };
  });
  const slowest = times.toSorted((a, b) => b.seconds - a.seconds).slice(0, 3);
  printTable(
    [`\`explain\` from cold, ${times.length} faults on Field's side at 1920 px`, "Time"],
    [{ ...median(times), name: "Median" }, ...slowest].map(({ name, seconds }) => [name, `${seconds.toFixed(2)} s`]),
  );
}

/** A 1080p window of Hub, as CI gives it and as support does. The answer is shown, since a fast wrong one is no use. */
export function explainWindowSpeed() {
  const folder = windows("1080p");
  /** @type {Record<string, { cause?: string }>} */
  const answers = JSON.parse(readFileSync(path.join(folder, "expected.json"), "utf8"));
  const rows = Object.entries(answers).map(([name, { cause = "agree" }]) => {
    const explain = [BORESIGHT, "explain", path.join(folder, name), "--out", OUT, "--json", "-"];
    const runs = byTurns(3, [() => run([...explain, "--hub-view", "window"]), () => run(explain)]);
    const cells = runs.map(({ seconds, stdout }) => {
      const [{ verdict, causes }] = JSON.parse(stdout).cases;
      const answer = causes[0]?.code ?? verdict;
      return `${seconds.toFixed(2)} s${answer === cause ? "" : `, wrongly ${answer}`}`;
    });
    return [name, ...cells];
  });
  printTable(["`explain` from cold, a 1920×1080 window", "With `--hub-view window`", "Left to find the view"], rows);
}
