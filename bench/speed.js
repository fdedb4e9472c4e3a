// Boresight's time and memory beside the peer's, on the same cases.
import path from "node:path";
import { FAULTS } from "../tests/threejs/plan/faults.js";
import { WORK, generated, repeated } from "./cases.js";
import { BORESIGHT, median, printTable, run } from "./measure.js";

const OUT = path.join(WORK, "out");

export function speed() {
  const hundred = generated("hundred", "--seed 7 --count 100 --kinds png --height 1920");
  const thousand = repeated("thousand", hundred, 10);
  /** Name, folder, and how many times each tool runs. @type {[string, string, number][]} */
  const jobs = [
    ["1 case, from cold", path.join(hundred, "png-1"), 7],
    ["100 cases", hundred, 3],
    ["1,000 cases", thousand, 1],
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

  // Timed apart from the table, whose rows are minutes from each other.
  const turns = Array.from({ length: 5 }, () => [hundred, thousand].map((folder) => run([BORESIGHT, "check", folder, "--out", OUT])));
  const [few, many] = [0, 1].map((size) => median(turns.map((turn) => turn[size])).seconds);
  console.log(`\nTaking turns, 1,000 cases take ${(many / few).toFixed(1)}× as long as 100 (${many.toFixed(1)} s, ${few.toFixed(2)} s).`);

  const stages = results.map(({ ours }) => new Map([...ours.stderr.matchAll(/^(\w+) ([\d.]+) ms$/gm)].map(([, stage, ms]) => [stage, ms])));
  printTable(
    ["Milliseconds, summed over threads", ...stages[0].keys()],
    results.map(({ name }, job) => [name, ...[...stages[job].values()].map((ms) => Number(ms).toFixed(0))]),
  );
}

export function explainSpeed() {
  const kinds = [...Object.keys(FAULTS), "two-faults"];
  const folder = generated("failing", `--seed 7 --count 3 --height 1920 --kinds ${kinds.join(",")}`);
  const times = kinds.flatMap((kind) =>
    [1, 2, 3].map((n) => {
      const explain = [BORESIGHT, "explain", path.join(folder, `${kind}-${n}`), "--out", OUT];
      return { ...median([1, 2, 3].map(() => run(explain))), name: `${kind}-${n}` };
    }),
  );
  const slowest = times.toSorted((a, b) => b.seconds - a.seconds).slice(0, 3);
  printTable(
    [`\`explain\` from cold, ${times.length} failing cases at 1920 px`, "Time"],
    [{ ...median(times), name: "Median" }, ...slowest].map(({ name, seconds }) => [name, `${seconds.toFixed(2)} s`]),
  );
}
