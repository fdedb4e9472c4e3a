// Holds Boresight's readers against what a real psql and pg_dump write, for seeded random tables.
// .ci/postgres starts the server, and runs: node tests/postgres/random-tables.js BORESIGHT [FIRST_SEED] [TABLES]
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

const [program, firstSeed = "1", tables = "40"] = process.argv.slice(2);

/** Pieces of a note. Each is a mark, a separator or an escape in some format, or has a width that programs differ on. */
const PIECES = ["vein", "Caja nº 3", ".", "...", "…", "+", "↵", " ", "\n", "\t", "\\", "\\N", "\\.", '"', "'", ",", ";", " | ", "|", "-", "---", "⚠️", "👩‍🔬", "🫨", "🇨🇱", "岩芯", "n\u0303", "(2 rows)", "{", "[1]"];

/** What follows `\g`. @type {Record<string, string>} */
const PRINTED = {
  aligned: "",
  boxed: "(border=2)",
  unicode: "(border=2 linestyle=unicode)",
  wrapped: "(format=wrapped columns=130)",
  "wrapped-unicode": "(format=wrapped columns=130 linestyle=unicode)",
  expanded: "(expanded=on)",
  "expanded-wrapped": "(expanded=on format=wrapped columns=60)",
  "null-shown": "(null=[NULL])",
  csv: "(format=csv)",
  unaligned: "(format=unaligned)",
};

/** A linear congruential generator. @param {number} seed */
function generator(seed) {
  let state = seed;
  const below = (/** @type {number} */ limit) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
  for (let warming = 0; warming < 4; warming++) below(1);
  return below;
}

/** Each row has an angle and a depth of its own, so that one which is lost or mixed with another shows. @param {number} seed */
function invent(seed) {
  const below = generator(seed);
  const note = () => (below(6) === 0 ? null : Array.from({ length: below(7) }, () => PIECES[below(PIECES.length)]).join("") + ["", ".", "+"][below(3)]);
  const rows = Array.from({ length: 2 + below(4) }, (_, index) => ({
    id: index + 1,
    boh_lines: { line1_angle: below(3600) / 10, line2_angle: below(3600) / 10 },
    device_info: { cylinder_diameter: "N", composite_image_depth: below(900), model: note() },
    depth: null,
    notes: note(),
    remarks: note(),
  }));
  const columns = ["id", "boh_lines", "device_info", "depth", "notes"];
  for (let last = columns.length - 1; last > 0; last--) columns.push(...columns.splice(below(last + 1), 1));
  // Only the last column goes unpadded, which is where text is hardest to tell from a mark.
  if (below(3) > 0) columns.push("remarks");
  return { rows, columns, isPretty: below(2) === 0 };
}

/** Writes the table in every form, and gives the files' names. @param {ReturnType<typeof invent>} table @param {string} folder */
function exportAll({ rows, columns, isPretty }, folder) {
  /** @type {Record<string, string>} */
  const types = { id: "int", boh_lines: "json", device_info: "jsonb", depth: "real", notes: "text", remarks: "text" };
  const defined = (/** @type {string[]} */ names) => names.map((name) => `${name} ${types[name]}`).join(", ");
  const script = `
    drop table if exists cores cascade;
    create table cores (${defined(columns)}) partition by range (id);
    create table cores_a partition of cores for values from (1) to (2);
    create table cores_b (${defined(columns.toReversed())});
    alter table cores attach partition cores_b default;
    insert into cores select * from json_populate_recordset(null::cores, $rows$${JSON.stringify(rows, null, isPretty ? 1 : 0)}$rows$);
    create view v as select * from cores order by id;
    \\copy (table v) to 'copy-csv' csv header
    \\copy (table v) to 'copy-text' with (header)
    \\copy (select json_agg(v) from v) to 'copy-agg'
    \\copy (select to_jsonb(v) from v) to 'copy-rows'
    select json_agg(v) from v \\g aligned-agg
    select row_to_json(v) from v \\g aligned-rows
    select to_jsonb(v) from v \\g (format=unaligned) unaligned-rows
    ${Object.entries(PRINTED).map(([name, options]) => `table v \\g ${options} ${name}`).join("\n")}`;
  const env = { ...process.env, PGCLIENTENCODING: "UTF8", PGOPTIONS: "--client-min-messages=warning" };
  execFileSync("psql", ["-X", "-q", "-v", "ON_ERROR_STOP=1"], { cwd: folder, input: script, env });
  writeFileSync(path.join(folder, "dump"), execFileSync("pg_dump", { env }));
  return [...Object.keys(PRINTED), "copy-csv", "copy-text", "copy-agg", "copy-rows", "aligned-agg", "aligned-rows", "unaligned-rows", "dump"];
}

/** @param {string} file @param {ReturnType<typeof invent>["rows"]} rows */
function assertRead(file, rows) {
  const inspect = (/** @type {string[]} */ ...flags) => spawnSync(program, ["inspect", file, "--json", "-", ...flags], { encoding: "utf8" });
  const all = inspect();
  const ran = rows.map(({ id }) => inspect(`--id=${id}`));
  const isCounted = all.stderr.includes(`there are ${rows.length};`);
  // `psql -A` quotes nothing, so a bar or a line break in a note can leave a row in doubt. Then it must be refused.
  const mayRefuse = file.endsWith("unaligned") && rows.some((row) => /[|\n]/.test(`${row.notes}${row.remarks}`));
  if (mayRefuse && ran.some(({ status }) => status === 2)) {
    const checked = spawnSync(program, ["check", file, "--json", "-", "--out", path.dirname(file)], { encoding: "utf8" });
    assert.match(checked.stdout, /export it whole|line \d+ has|is not valid JSON|should be/);
    return false;
  }
  assert.ok(isCounted, all.stderr);
  for (const [index, { boh_lines, device_info }] of rows.entries()) {
    assert.equal(ran[index].status, 0, ran[index].stderr);
    const { boh1_deg, boh2_deg, frame, radius_m } = JSON.parse(ran[index].stdout);
    assert.deepEqual([boh1_deg, boh2_deg, radius_m], [boh_lines.line1_angle, boh_lines.line2_angle, 0.0238]);
    assert.ok(Math.abs(frame.depth_m - device_info.composite_image_depth) < 0.5, `row ${index + 1} is at ${frame.depth_m} m`);
  }
  return true;
}

const tally = { read: 0, refused: 0, wrong: 0 };
for (let seed = Number(firstSeed); seed < Number(firstSeed) + Number(tables); seed++) {
  const folder = mkdtempSync(path.join(tmpdir(), `postgres-seed-${seed}-`));
  const table = invent(seed);
  const wrongBefore = tally.wrong;
  for (const file of exportAll(table, folder).map((name) => path.join(folder, name))) {
    try {
      tally[assertRead(file, table.rows) ? "read" : "refused"] += 1;
    } catch (error) {
      tally.wrong += 1;
      console.error(`${file}: ${/** @type {Error} */ (error).message.trim().slice(0, 400)}`);
    }
  }
  if (tally.wrong === wrongBefore) rmSync(folder, { recursive: true });
}
console.log(`${tally.read} exports were read exactly, ${tally.refused} of psql -A were refused as unclear, and ${tally.wrong} were wrong`);
process.exitCode = tally.wrong > 0 ? 1 : 0;
