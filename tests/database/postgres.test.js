// Fills a real PostgreSQL, exports it with the manual's own command, and audits that. `.ci/audit` starts the server.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { simulateDatabase } from "./simulate.js";

const ROOT = path.resolve(import.meta.dirname, "../..");
const PROGRAM = process.env.BORESIGHT ?? path.join(ROOT, "target/debug/boresight");
const scratch = mkdtempSync(path.join(tmpdir(), "boresight-"));
after(() => rmSync(scratch, { recursive: true }));

/** @param {string} script @param {number} status @param {string} [input] */
function shell(script, status, input) {
  const env = { ...process.env, PROGRAM, DATABASE_URL: process.env.BORESIGHT_TEST_DATABASE };
  const ran = spawnSync("bash", ["-c", `boresight() { "$PROGRAM" "$@"; }\n${script}`], { cwd: scratch, encoding: "utf8", env, input });
  assert.equal(ran.status, status, ran.stdout + ran.stderr);
  return ran.stdout;
}

/** The first line of docs/audit.md that starts so. @param {string} start */
function fromManual(start) {
  const line = readFileSync(path.join(ROOT, "docs/audit.md"), "utf8").split("\n").find((each) => each.startsWith(start));
  assert.ok(line, `the manual has no line that starts with ${start}`);
  return line;
}

test("a table that is exported as the manual says is audited", () => {
  assert.ok(process.env.BORESIGHT_TEST_DATABASE, "run this through .ci/audit, which starts a server for it");
  const rows = simulateDatabase(scratch, { count: 20, faultOf: (index) => (index % 4 === 1 ? "half-a-core" : index === 10 ? "trio-moved" : undefined) });
  const withRemarks = rows.map((row) => ({ ...row, remark: 'Vetilla ñ, "2 cm"\nback\\slash' }));
  const fill = `
    create table measurements (id bigint primary key, sondaje_id text, created_at timestamptz, prof_man numeric(8, 2),
      remark text, image_url text, boh_lines jsonb, point_trios jsonb, device_info jsonb);
    insert into measurements select * from jsonb_populate_recordset(null::measurements, $json$${JSON.stringify(withRemarks)}$json$);`;
  shell('psql -X -q -v ON_ERROR_STOP=1 "$DATABASE_URL"', 0, fill);

  shell(fromManual("psql "), 0);
  /** @type {{ rows: { case: string, status: string }[], patterns: { key: string, value: string }[], structures: { case: string, should_be: { depth_m: number } }[] }} */
  const audit = JSON.parse(shell(`${fromManual("boresight audit ")} --json -`, 1));

  const having = (/** @type {string} */ status) => audit.rows.filter((row) => row.status === status).map((row) => Number(row.case));
  assert.deepEqual(having("wrong").sort((a, b) => a - b), [2, 6, 10, 11, 14, 18]);
  assert.equal(having("right").length, 14);
  assert.deepEqual(audit.patterns.map(({ key, value }) => [key, value]), [["device_info.app_version", "2.2.0"]]);
  const moved = audit.structures.find((structure) => structure.case === "11");
  const trueDepthM = Number(rows[10].point_trios[0].structureDepthM) + 0.012;
  assert.ok(moved && Math.abs(moved.should_be.depth_m - trueDepthM) < 0.001, JSON.stringify(moved));
});
