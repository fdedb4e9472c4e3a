// The installed `boresight` module, and its types against the binary's real JSON.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { simulateDatabase } from "../database/simulate.js";
import { PROGRAM, ROOT, installProject } from "./project.js";

const { at, copy, run } = await installProject();
writeFileSync(at("module.mjs"), 'export { BoresightError, audit, chart, check, explain, render } from "boresight";');
/** @type {typeof import("boresight")} */
const { BoresightError, audit, chart, check, explain, render } = await import(pathToFileURL(at("module.mjs")).href);
mkdirSync(at("tmp"));
process.env.TMPDIR = at("tmp");

const inRepository = (/** @type {string} */ name) => path.join(ROOT, name);
const sizeOf = (/** @type {Buffer} */ png) => [png.readUInt32BE(16), png.readUInt32BE(20)];

/** A case's record as an object, and one of its images as bytes. @param {string} folder @param {string} capture */
function inMemory(folder, capture) {
  const read = (/** @type {string} */ name) => readFileSync(path.join(ROOT, folder, name));
  return { record: JSON.parse(read("record.json").toString()), capture: read(capture) };
}

test("paths give the whole report", async () => {
  const report = await check([inRepository("goldens/plain"), pathToFileURL(inRepository("tests/cases/faults/boh-angle"))]);
  assert.deepEqual(report.cases.map(({ name, verdict }) => [name, verdict]), [["boh-angle", "disagree"], ["plain", "agree"]]);
  assert.deepEqual(report.cases[0].files, {});
});

test("a record and a buffer give one case, and leave nothing behind", async () => {
  const good = inMemory("goldens/plain", "field.png");
  const off = structuredClone(good);
  off.record.boh_lines.line2_angle += 6;
  const [agrees, disagrees] = await Promise.all([check(good), explain(off)]);
  assert.equal(agrees.verdict, "agree");
  assert.deepEqual([disagrees.verdict, disagrees.fault, disagrees.causes.map(({ code }) => code)], ["disagree", "record", ["boh-angle"]]);
  assert.deepEqual([disagrees.files, disagrees.next, readdirSync(at("tmp"))], [{}, [], []]);
});

test("a texture and a screenshot in memory are measured", async () => {
  const textured = await check({ ...inMemory("goldens/own-texture", "field.jpg"), texture: readFileSync(inRepository("goldens/own-texture/texture.jpg")) });
  assert.equal(textured.rock?.status, "agrees");
  const shown = await check({ record: inRepository("goldens/plain"), hub: await render(inRepository("goldens/n-core")) });
  assert.equal(shown.hub?.verdict, "disagree");
});

test("settings apply, and pictures are kept where asked", async () => {
  const record = inRepository("tests/cases/faults/boh-angle");
  assert.equal((await check({ record }, { settings: { tolerance_px: 30, boh1_color: "#FF0000", ignore: [[0, 0, 2, 2]] } })).verdict, "agree");
  const { files } = await check({ record }, { out: at("pictures"), html: at("page") });
  assert.ok(files.diff && existsSync(files.diff) && existsSync(at("page/index.html")));
});

test("render gives the golden's pixels, and any view at any size", async () => {
  const { record, capture } = inMemory("goldens/plain", "field.png");
  writeFileSync(at("drawn.png"), await render({ record, capture }));
  assert.equal((await run([PROGRAM, "diff", "drawn.png", inRepository("goldens/plain/golden.png")])).status, 0);
  assert.deepEqual(sizeOf(await render({ record }, { view: "orbit", yaw: -60, size: [120, 90] })), [120, 90]);
});

test("the chart has the capture's size", async () => {
  const input = inMemory("goldens/plain", "field.png");
  assert.deepEqual(sizeOf(await chart(input)), sizeOf(input.capture));
});

test("a case that cannot be read is a result, and a run that cannot start is an error", async () => {
  const good = inMemory("goldens/plain", "field.png");
  const unread = await check({ ...good, capture: Buffer.from("not an image") });
  assert.deepEqual([unread.verdict, unread.exit_code], ["error", 2]);
  assert.match(unread.error ?? "", /capture/);

  await assert.rejects(check("--nowhere"), (error) => error instanceof BoresightError && error.exitCode === 2 && error.message.startsWith("--nowhere"));
  await assert.rejects(check(good, { settings: { tolerance_px: -1 } }), { exitCode: 2, message: /tolerance_px/ });
  await assert.rejects(check(good, { adapter: "no such" }), { exitCode: 3, message: /no adapter matches/ });
  await assert.rejects(check(good, { signal: AbortSignal.abort() }), { name: "AbortError" });
  await assert.rejects(check([]), TypeError);
  await assert.rejects(check(/** @type {any} */ ({ capture: good.capture })), /`record` must be/);
  await assert.rejects(check(/** @type {any} */ ({ ...good, capture: 7 })), /`capture` must be/);
  await assert.rejects(check({ record: inRepository("goldens/plain"), texture: good.capture }), /`texture` needs/);
  assert.deepEqual(readdirSync(at("tmp")), []);
});

test("a call writes nothing to GitHub's step summary", async () => {
  const script = `require("boresight").check(process.argv[1]).then((report) => console.log(report.cases[0].verdict))`;
  const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: at("summary.md") };
  assert.equal((await run(["node", "-e", script, inRepository("tests/cases/faults/boh-angle")], env)).stdout, "disagree\n");
  assert.ok(!existsSync(at("summary.md")));
});

test("the types describe the real JSON, with no key more or less", async () => {
  copy("goldens/plain", "mixed/golden-differs");
  copy("goldens/n-core/golden.png", "mixed/golden-differs/golden.png");
  copy("goldens/own-texture", "mixed/views");
  copy("goldens/plain/record.json", "mixed/no-capture/record.json");
  const jsonOf = async (/** @type {string[]} */ ...args) => JSON.parse((await run([PROGRAM, ...args, "--json", "-"])).stdout);
  const explained = await explain(["faults", "screens"].map((name) => inRepository(`tests/cases/${name}`)), { out: at("pictures") });
  const inspected = await jsonOf("inspect", "mixed/views");
  const settings = Object.fromEntries(Object.entries(inspected.settings).map(([key, { value }]) => [key, value]));
  simulateDatabase(at("database"), { count: 10, faultOf: (index) => /** @type {const} */ (["boh2-equals-boh1", "stale-beta"])[index] });
  const inputs = { images: at("database/photos"), trajectory: at("database/surveys.csv") };
  const audited = await audit(at("database/export.json"), { ...inputs, corrected: at("corrected.json"), fix: ["all"] });
  assert.deepEqual([audited.totals.rows.wrong, (await audit(at("corrected.json"), inputs)).totals.rows.wrong], [2, 0]);
  const [first] = explained.cases;
  assert.ok(explained.cases.some(({ causes, hub }) => causes.length > 0 && hub?.camera));
  assert.ok(explained.cases.some(({ extra_marks }) => extra_marks.length > 0));

  // TypeScript refuses a literal that has a key too many, as well as one that has a key too few.
  const literal = (/** @type {unknown} */ value) => JSON.stringify(value, null, 1);
  const source = `import type { Audit, CaseReport, Report, Settings } from "boresight";
    export const explained: Report = ${literal(explained)};
    export const audited: Audit = ${literal(audited)};
    export const tested: Report = ${literal(await jsonOf("test", "mixed", "--shard", "1/1"))};
    export const settings: Required<Settings> = ${literal(settings)};
    // @ts-expect-error
    export const more: CaseReport = ${JSON.stringify({ ...first, unheard_of: 1 })};
    // @ts-expect-error
    export const less: CaseReport = ${JSON.stringify({ ...first, marks: undefined })};`;
  for (const file of ["real.mts", "real.cts"]) writeFileSync(at(file), source);
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--types", "node"];
  const { status, stdout } = await run([inRepository("node_modules/.bin/tsc"), ...flags, "real.mts", "real.cts"]);
  assert.equal(status, 0, stdout.slice(0, 4000));
});
