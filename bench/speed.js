// Boresight's time and memory beside the peer's, on the same cases.
import path from "node:path";
import { WORK, generated, repeated } from "./cases.js";
import { BORESIGHT, median, printTable, run } from "./measure.js";

const OUT = path.join(WORK, "out");

export function speed() {
  const hundred = generated("hundred", "--seed 7 --count 100 --kinds png --height 1920");
  /** Name, folder, and how many times each tool runs. @type {[string, string, number][]} */
  const jobs = [
    ["1 case, from cold", path.join(hundred, "png-1"), 7],
    ["100 cases", hundred, 3],
    ["1,000 cases", repeated("thousand", hundred, 10), 1],
    ["one 12 MP frame", generated("phone", "--seed 7 --count 1 --kinds phone-12mp"), 3],
    ["one case of 100 trios", generated("trios", "--seed 7 --count 1 --kinds png --height 1920 --trios 100"), 3],
  ];
  const results = jobs.map(([name, folder, times]) => {
    const check = [BORESIGHT, "check", folder, "--out", OUT, "--timings"];
    run(check);
    // The two take turns, so that a slow spell of the machine falls on both.
    const pairs = Array.from({ length: times }, () => [run(check), run(["node", "bench/peer.js", folder, OUT])]);
    const [ours, peer] = [0, 1].map((tool) => median(pairs.map((pair) => pair[tool])));
    if (ours.status !== 0) throw new Error(`${name} should agree:\n${ours.stdout}`);
    return { name, ours, peer };
  });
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
  console.log(`\n1,000 cases take ${(results[2].ours.seconds / results[1].ours.seconds).toFixed(1)}× as long as 100.`);

  const stages = results.map(({ ours }) => new Map([...ours.stderr.matchAll(/^(\w+) ([\d.]+) ms$/gm)].map(([, stage, ms]) => [stage, ms])));
  printTable(
    ["Milliseconds, summed over threads", ...stages[0].keys()],
    results.map(({ name }, job) => [name, ...[...stages[job].values()].map((ms) => Number(ms).toFixed(0))]),
  );
}

export function explainSpeed() {
  const kinds = ["boh-far", "fov", "flipped", "trio-moved", "trio-not-in-record", "texture-stretched", "hub-assumes-32cm", "two-faults"];
  const folder = generated("failing", `--seed 7 --count 3 --height 1920 --kinds ${kinds.join(",")}`);
  const rows = kinds.map((kind) => {
    const times = [1, 2, 3].map((n) => run([BORESIGHT, "explain", path.join(folder, `${kind}-${n}`), "--out", OUT]).seconds);
    return [kind, `${Math.max(...times).toFixed(2)} s`];
  });
  printTable(["Fault, at 1920 px", "`explain` from cold, slowest of 3 cases"], rows);
}
