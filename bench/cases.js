// The benchmark's simulated captures, made once and kept under target/.
import { execFileSync } from "node:child_process";
import { existsSync, linkSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import path from "node:path";

export const WORK = "target/bench";
export const OUT = path.join(WORK, "out");

/** Gives a folder that `make` has filled, now or before. @param {string} name @param {(folder: string) => void} make */
function cached(name, make) {
  const folder = path.join(WORK, name);
  if (!existsSync(folder)) {
    const partial = `${folder}.partial`;
    rmSync(partial, { recursive: true, force: true });
    mkdirSync(partial, { recursive: true });
    make(partial);
    renameSync(partial, folder);
  }
  return folder;
}

/** @param {string} name @param {string} flags For the stand-in's generator. */
export function generated(name, flags) {
  return cached(name, (folder) => {
    execFileSync("node", ["tests/threejs/generate.js", "--out", folder, ...flags.split(" ")], { stdio: "ignore" });
  });
}

/** Whole windows of Hub, by the set's name in `windows.js`. @param {string} name */
export function windows(name) {
  return cached(name, (folder) => {
    execFileSync("node", ["bench/windows.js", name, folder], { stdio: "inherit" });
  });
}

/**
 * What one of this folder's scripts writes, from the seed in `SEED` and on the photographs in the folder `ROCK`, if those are set.
 * @param {"captures" | "hubs" | "invented" | "lost" | "tickets"} script @param {number} count
 */
export function seeded(script, count) {
  const { SEED = "270107", ROCK } = process.env;
  return cached(`${script}-${SEED}-${ROCK ? "photographs" : "procedural"}`, (folder) => {
    execFileSync("node", [`bench/${script}.js`, folder, SEED, String(count), ...(ROCK ? [ROCK] : [])], { stdio: "inherit" });
  });
}

/** Invented apps, each with its `learn` and `cases` folders. */
export function apps() {
  return cached("apps", (folder) => {
    execFileSync("node", ["bench/apps.js", folder], { stdio: "inherit" });
  });
}

/** The cases of `source`, linked `times` over. @param {string} name @param {string} source @param {number} times */
export function repeated(name, source, times) {
  return cached(name, (folder) => {
    const files = readdirSync(source, { recursive: true, encoding: "utf8" }).filter((file) => /(record|field)\./.test(file));
    for (let copy = 1; copy <= times; copy++) {
      for (const file of files) {
        const target = path.join(folder, `${copy}-${file}`);
        mkdirSync(path.dirname(target), { recursive: true });
        linkSync(path.join(source, file), target);
      }
    }
  });
}
