// Runs a command and measures its wall time and peak memory.
import { spawnSync } from "node:child_process";

export const BORESIGHT = process.env.BORESIGHT ?? "target/release/boresight";

/** @typedef {{ seconds: number, megabytes: number, stdout: string, stderr: string, status: number }} Run */

/**
 * One run. The memory is that of the largest single process.
 * @param {string[]} command @param {number[]} [exitCodes] Those that it may end with. @returns {Run}
 */
export function run(command, exitCodes = [0, 1]) {
  const start = performance.now();
  const ran = spawnSync("/usr/bin/time", ["-f", "peak %M", ...command], { encoding: "utf8", maxBuffer: 1 << 28 });
  const seconds = (performance.now() - start) / 1000;
  if (ran.status === null || !exitCodes.includes(ran.status)) {
    throw new Error(`${command.join(" ")} ended with ${ran.status}, not ${exitCodes.join(" or ")}: ${ran.error ?? ran.stdout + ran.stderr}`);
  }
  const megabytes = (Number(/peak (\d+)\s*$/.exec(ran.stderr)?.[1]) * 1024) / 1e6;
  return { seconds, megabytes, stdout: ran.stdout, stderr: ran.stderr, status: ran.status };
}

/** The middle run by time, with the highest memory of any. @param {Run[]} runs @returns {Run} */
export function median(runs) {
  const middle = runs.toSorted((a, b) => a.seconds - b.seconds)[Math.floor(runs.length / 2)];
  return { ...middle, megabytes: Math.max(...runs.map((each) => each.megabytes)) };
}

/**
 * The median of each job. They take turns, so that a slow spell of the machine falls on all.
 * @param {number} times @param {(() => Run)[]} jobs
 */
export function byTurns(times, jobs) {
  const turns = Array.from({ length: times }, () => jobs.map((job) => job()));
  return jobs.map((_, job) => median(turns.map((turn) => turn[job])));
}

/** Prints a Markdown table. @param {string[]} header @param {(string | number)[][]} rows */
export function printTable(header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n${lines.join("\n")}`);
}
