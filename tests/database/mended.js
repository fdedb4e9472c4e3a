// Corrects a whole database, and audits the result: node tests/database/mended.js BORESIGHT FOLDER
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

const [program, folder] = process.argv.slice(2);
const scratch = mkdtempSync(path.join(tmpdir(), "boresight-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** @param {string[]} args */
function totals(...args) {
  const inputs = ["--images", path.join(folder, "photos"), "--trajectory", path.join(folder, "surveys.csv")];
  return JSON.parse(spawnSync(program, ["audit", ...args, ...inputs, "--out", scratch, "--json", "-"], { encoding: "utf8" }).stdout).totals;
}

const corrected = path.join(scratch, "corrected.json");
const [before, after] = [totals(path.join(folder, "export.csv"), "--corrected", corrected, "--fix", "all"), totals(corrected)];
console.log({ before, after });
assert.ok(before.structures.wrong > 0 && after.structures.wrong === 0 && after.rows.unproven <= before.rows.unproven);
