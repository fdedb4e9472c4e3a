// Applies an audit's SQL to a real PostgreSQL, audits again, and undoes it: node tests/postgres/corrections.js BORESIGHT
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { simulateDatabase } from "../database/simulate.js";

const TABLE = `mine.Core "log's"`;
const QUOTED = `mine."Core ""log's"""`;
/** The types of boh_lines, point_trios and device_info, and how the table is exported. */
const FORMS = [
  ["jsonb", "jsonb", "jsonb", "csv"],
  ["jsonb", "jsonb", "json", "json"],
  ["text", "json", "text", "csv"],
  ["text", "text", "jsonb", "json"],
  ["json", "jsonb[]", "jsonb", "csv"],
];
/** @type {Record<number, import("../database/simulate.js").Fault>} */
const FAULTS = { 0: "boh2-equals-boh1", 2: "trio-moved", 3: "stale-beta", 6: "half-a-core" };
const idOf = (/** @type {number} */ number) => `O'Brien "${number}"; --`;

const folder = mkdtempSync(path.join(tmpdir(), "boresight-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

/** @param {string[]} command @param {number} status @param {string} [input] */
function run([program, ...args], status, input) {
  const ran = spawnSync(program, args, { cwd: folder, encoding: "utf8", input });
  assert.equal(ran.status, status, ran.stdout + ran.stderr);
  return ran.stdout;
}

const psql = (/** @type {string[]} */ args, /** @type {string} */ input = "") => run(["psql", "-X", "-q", "-A", "-t", "-v", "ON_ERROR_STOP=1", ...args], 0, input).trim();
const held = () => JSON.parse(psql([], `select jsonb_agg(t order by id) from ${QUOTED} t`));

/** The ids of the rows that are not right. @param {string} format @param {number} status @param {string[]} flags */
function audit(format, status, ...flags) {
  const query = format === "csv" ? `copy ${QUOTED} to stdout csv header` : `select json_agg(t) from ${QUOTED} t`;
  writeFileSync(path.join(folder, "export"), psql([], query));
  renameSync(path.join(folder, "export"), path.join(folder, `export.${format}`));
  const args = ["audit", `export.${format}`, "--images", "photos", "--trajectory", "surveys.csv", "--json", "-", ...flags];
  /** @type {{ case: string, status: string }[]} */
  const rows = JSON.parse(run([process.argv[2], ...args], status)).rows;
  return rows.filter((row) => row.status !== "right").map((row) => row.case);
}

const rows = simulateDatabase(folder, { count: 15, faultOf: (index) => FAULTS[index] }).map((row) => ({
  ...row,
  id: idOf(row.id),
  prof_man: row.id === 8 ? row.prof_man + 3 : row.prof_man,
  remark: "$$ :'x' \\q\n'; drop table t; --",
  point_trios: row.point_trios.map((trio) => ({ ...trio, note: `Vetilla ñ, 2\u00a0cm, "open" \\ it's $$` })),
}));
for (const file of readdirSync(path.join(folder, "photos"))) {
  renameSync(path.join(folder, "photos", file), path.join(folder, "photos", idOf(parseInt(file)) + path.extname(file)));
}

for (const [number, [bohs, trios, device, format]] of FORMS.entries()) {
  psql([], `
    set client_min_messages = warning;
    drop schema if exists mine cascade;
    create schema mine;
    create table ${QUOTED} (id text primary key, sondaje_id text, prof_man numeric(8, 2), remark text,
      boh_lines ${bohs}, point_trios ${trios}, device_info ${device});
    insert into ${QUOTED} select * from jsonb_populate_recordset(null::${QUOTED}, $rows$${JSON.stringify(rows)}$rows$);`);
  assert.deepEqual(audit(format, 1, "--sql", `${number}.sql`, "--table", TABLE, "--fix", "all"), [1, 3, 4, 7, 8].map(idOf));

  psql([], `update ${QUOTED} set sondaje_id = 'DDH-101' where id = $id$${idOf(4)}$id$`);
  const before = held();
  assert.equal(psql(["-f", `${number}.sql`]), `4|1|${idOf(4)}`);
  assert.deepEqual(audit(format, 1), [idOf(4)]);
  assert.match(psql(["-f", `${number}.sql`]), /^0\|5\|/);
  assert.equal(psql(["-f", `${number}.undo.sql`]), `4|1|${idOf(4)}`);
  assert.deepEqual(held(), before);
  console.log(`Corrected and undone: ${bohs}, ${trios} and ${device}, exported as ${format}`);
}
psql([], "set client_min_messages = warning; drop schema mine cascade");
