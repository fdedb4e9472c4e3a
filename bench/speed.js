// Boresight's time and memory beside the peer's, on the same cases.
//
// For each case the peer decodes the capture, draws the record, saves the frame and compares two images. `check` gives
// the same verdict, `test` also holds a whole frame against its golden, and `bless` also saves every frame.
import { readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { OUT, generated, repeated } from "./cases.js";
import { BORESIGHT, byTurns, printTable, run } from "./measure.js";

/** @import { Run } from "./measure.js" */

/** @param {string} folder */
const check = (folder) => run([BORESIGHT, "check", folder, "--out", OUT, "--timings"], [0]);

/** Removes the goldens first, off the clock, since `bless` writes only those that are missing or failing. @param {string} folder */
function blessAll(folder) {
  for (const name of readdirSync(folder)) rmSync(path.join(folder, name, "golden.png"), { force: true });
  return run([BORESIGHT, "bless", folder, "--force", "--timings"], [0]);
}

/**
 * Times each of our commands by turns with one and the same peer.
 * @param {string} folder @param {number} times @param {Record<string, (folder: string) => Run>} commands By the name of the row.
 */
function race(folder, times, commands) {
  const ours = Object.values(commands).map((command) => () => command(folder));
  for (const warmUp of ours) warmUp();
  const [peer, ...medians] = byTurns(times, [() => run(["node", "bench/peer.js", folder, OUT], [0]), ...ours]);
  return Object.keys(commands).map((name, i) => ({ name, ours: medians[i], peer }));
}

/** @param {number} [count] Cases in the smaller batch. The larger has ten times as many. */
export function speed(count = 100) {
  const batch = generated(`png-${count}`, `--seed 7 --count ${count} --kinds png --height 1920`);
  const tenfold = repeated(`png-${count}-tenfold`, batch, 10);
  const [few, many] = [count, 10 * count].map((size) => `${size.toLocaleString("en")} cases`);
  const results = [
    ...race(path.join(batch, "png-1"), 15, { "`check`, 1 case from cold": check }),
    ...race(repeated(`png-${count}-goldens`, batch, 1), 5, {
      [`\`check\`, ${few}`]: check,
      [`\`bless\`, ${few}`]: blessAll,
      [`\`test\`, ${few}`]: (folder) => run([BORESIGHT, "test", folder, "--out", OUT, "--timings"], [0]),
    }),
    ...race(tenfold, 1, { [`\`check\`, ${many}`]: check }),
    ...race(generated("phone", "--seed 7 --count 1 --kinds phone-12mp"), 7, { "`check`, one 12 MP frame": check }),
    ...race(generated("trios", "--seed 7 --count 1 --kinds png --height 1920 --trios 100"), 7, { "`check`, one case of 100 trios": check }),
  ];
  console.log(`Boresight ${/ on (.*)/.exec(results[0].ours.stdout)?.[1]}\nPeer ${JSON.parse(results[0].peer.stdout).renderer}`);
  printTable(
    ["Job", "Boresight", "Peer", "Ratio", "Boresight's peak memory"],
    results.map(({ name, ours, peer }) => [
      name,
      `${ours.seconds.toFixed(2)} s`,
      `${peer.seconds.toFixed(1)} s`,
      `${(peer.seconds / ours.seconds).toFixed(1)}×`,
      `${ours.megabytes.toFixed(0)} MB`,
    ]),
  );

  // Timed apart from the table, whose rows are minutes from each other.
  const [short, long] = byTurns(5, [() => check(batch), () => check(tenfold)]).map(({ seconds }) => seconds);
  console.log(`\nTaking turns, ${many} take ${(long / short).toFixed(1)}× as long as ${few} (${long.toFixed(1)} s, ${short.toFixed(2)} s).`);

  const crowds = [60, 600].map((trios) => generated(`trios-${trios}`, `--seed 7 --count 1 --kinds png --height 1920 --trios ${trios}`));
  const [sixty, tenfoldTrios] = byTurns(5, crowds.map((folder) => () => run([BORESIGHT, "check", folder, "--no-pictures"]))).map(({ seconds }) => seconds);
  console.log(`600 trios take ${(tenfoldTrios / sixty).toFixed(1)}× as long as 60 (${tenfoldTrios.toFixed(2)} s, ${sixty.toFixed(2)} s).`);

  const stages = results.map(({ ours }) => new Map([...ours.stderr.matchAll(/^(\w+) ([\d.]+) ms$/gm)].map(([, stage, ms]) => [stage, ms])));
  printTable(
    ["Milliseconds, summed over threads", ...stages[0].keys()],
    results.map(({ name }, job) => [name, ...[...stages[job].values()].map((ms) => Number(ms).toFixed(0))]),
  );
}
