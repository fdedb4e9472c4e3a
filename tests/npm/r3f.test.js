// Runs r3f-ci/ under the real Playwright, against a Hub in react-three-fiber, with no calibration.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { stripVTControlCharacters } from "node:util";
import { launchOptions } from "../threejs/browser.js";
import { bundlePage } from "../threejs/r3f/bundle.js";
import { serveStandIn } from "../threejs/server.js";
import { installProject } from "./project.js";

/** @import { JSONReport } from "@playwright/test/reporter" */

const { at, copy, run } = await installProject();
copy("tests/npm/r3f-ci", "specs");
// The camera sees the faces of this case's discs. Those of goldens/plain are edge on.
copy("goldens/webp", "cases/webp");
await bundlePage(at("bundle"));
const { server, origin } = await serveStandIn({ cases: at("cases"), bundle: at("bundle") });
const config = {
  testDir: "specs",
  workers: 1,
  timeout: 120_000,
  // A software renderer on a busy machine takes seconds for each screenshot.
  expect: { timeout: 20_000 },
  reporter: [["json", { outputFile: "results.json" }]],
  use: { baseURL: origin, viewport: { width: 600, height: 900 }, launchOptions: launchOptions() },
};
writeFileSync(at("playwright.config.js"), `module.exports = ${JSON.stringify(config)};`);
const ran = await run(["node", "node_modules/@playwright/test/cli.js", "test"]).finally(() => server.close());

/** @type {JSONReport} */
const report = JSON.parse(readFileSync(at("results.json"), "utf8"));
assert.deepEqual(report.errors, [], ran.stderr);

/** The test's name, the page's query, every cause that the matcher names, and the mark that it blames. @type {[string, string, string[], RegExp?][]} */
const PAGES = [
  ["passes with discs and lifted marks", "good", []],
  ["passes with no discs and no lift", "plain", []],
  ["fails on a BOH 3 px out", "fault=boh-3px", ["hub-boh-angle"], /^Cause: .*BOH1/m],
  ["fails on a linear wrap", "fault=linear-uv", ["hub-linear-uv"]],
  ["fails on a disc in another plane than its trio", "fault=disc-tilted", ["hub-trio-moved"], /^Cause: .*trio-1/m],
];
for (const [name, query, causes, mark] of PAGES) {
  test(`react-three-fiber: ${name}`, () => {
    const spec = report.suites.flatMap(({ specs }) => specs).find(({ title }) => title === query);
    assert.ok(spec, `Playwright did not run "${query}"`);
    const [{ status, error }] = spec.tests[0].results;
    const message = stripVTControlCharacters(error?.message ?? "");
    assert.equal(status, causes.length > 0 ? "failed" : "passed", message);
    assert.deepEqual([...message.matchAll(/^Cause: .*\[(.+)\]$/gm)].map(([, code]) => code), causes, message);
    if (mark) assert.match(message, mark);
  });
}
