// Runs hub-ci/ under the real Playwright, against the stand-in Hub, and reads Playwright's reports.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { chromium } from "playwright-core";
import { launchOptions } from "../threejs/browser.js";
import { serveStandIn } from "../threejs/server.js";
import { ROOT, installProject } from "./project.js";

/** @import { JSONReport } from "@playwright/test/reporter" */

const HUB_DIFF = ["hub-expected.png", "hub-actual.png", "hub-diff.png"];
const FIELD_DIFF = ["field-expected.png", "field-actual.png", "field-diff.png"];

const { at, copy, run } = await installProject();
copy("tests/npm/hub-ci", "specs");
copy("goldens/plain", "cases/plain");
// The same Hub, under a service worker that answers every request.
copy("tests/threejs/hub.html", "cases/worker.html");
writeFileSync(at("cases/worker.html"), readFileSync(at("cases/worker.html"), "utf8").replace("<script", '<base href="/"><script'));
writeFileSync(at("cases/worker.js"), "self.onfetch = (event) => event.respondWith(fetch(event.request));");
const { server, origin } = await serveStandIn({ cases: at("cases") });
const config = {
  testDir: "specs",
  workers: 1,
  timeout: 60_000,
  reporter: [["json", { outputFile: "results.json" }], ["html", { open: "never" }]],
  use: { baseURL: origin, viewport: { width: 1280, height: 900 }, launchOptions: launchOptions() },
};
writeFileSync(at("playwright.config.js"), `module.exports = ${JSON.stringify(config)};`);
const ran = await run(["node", "node_modules/@playwright/test/cli.js", "test"]).finally(() => server.close());

/** @type {JSONReport} */
const report = JSON.parse(readFileSync(at("results.json"), "utf8"));
assert.deepEqual(report.errors, [], ran.stderr);

/** @param {string} title */
function outcomeOf(title) {
  const spec = report.suites.flatMap(({ specs }) => specs).find((spec) => spec.title === title);
  assert.ok(spec, `Playwright did not run "${title}"`);
  const [{ status, error, attachments }] = spec.tests[0].results;
  const pictures = attachments.filter(({ contentType }) => contentType === "image/png").map(({ name }) => name);
  return { status, message: stripVTControlCharacters(error?.message ?? ""), pictures };
}

for (const title of ["Hub shows what Field saved", "no chart, where Hub's marks may hide", "a whole page", "a canvas that is blank at first", "a canvas that is mounted again", "not, on a faulty Hub"]) {
  test(`passes: ${title}`, () => assert.deepEqual(outcomeOf(title), { status: "passed", message: "", pictures: [] }));
}

/** The title, what the message says, every cause that it names, and the pictures. @type {[string, RegExp, string[], string[]][]} */
const FAILURES = [
  ["linear-uv", /^Cause: .+\nFix: .+\nAt fault: Hub$/m, ["hub-linear-uv"], HUB_DIFF],
  ["assumes-32cm", /^Cause: .*3[12]\.\d cm/m, ["hub-axial-scale"], HUB_DIFF],
  ["boh-3px", /^Cause: .*BOH1/m, ["hub-boh-angle"], HUB_DIFF],
  ["omits-tick on the chart", /^Cause: .*tick10/m, ["hub-mark-missing"], HUB_DIFF],
  ["texture-1.5px on the chart", / 1\.[4-6] px/, ["hub-texture-offset"], HUB_DIFF],
  ["no chart", /^Verdict: unproven\nHub's rock is in place[^]*await serveChart\(page[^]*hub_marks_may_hide/m, [], HUB_DIFF],
  ["a chart at the wrong URL", /^The chart was never served.*\nThe page never asked for the chart/m, [], ["hub-screenshot.png"]],
  ["not, with a chart at the wrong URL", /The chart was never served/, [], ["hub-screenshot.png"]],
  ["not, behind a service worker", /The chart was never served[^]*serviceWorkers: "block"/, [], ["hub-screenshot.png"]],
  ["not, with a chart that is asked for too late", /never served.*\nThe chart was asked for, but Hub shows the real capture/, [], ["hub-screenshot.png"]],
  ["a record edited since the capture", /^At fault: the record$/m, ["boh-angle"], [...HUB_DIFF, ...FIELD_DIFF]],
  ["a canvas that never rests", /No two screenshots in a row were the same in 5000 ms/, [], ["hub-screenshot.png"]],
  ["no canvas", /No screenshot could be taken in 300 ms[^]*waiting for locator\('canvas'\)/, [], []],
  ["not, on a blank canvas", /^At fault: the screenshot$/m, ["hub-blank"], HUB_DIFF],
  ["not, with a capture that cannot be read", /^BoresightError: .*capture/, [], []],
];
for (const [title, words, causes, pictures] of FAILURES) {
  test(`fails: ${title}`, () => {
    const outcome = outcomeOf(title);
    assert.equal(outcome.status, "failed");
    assert.match(outcome.message, words);
    assert.deepEqual([...outcome.message.matchAll(/^Cause: .*\[(.+)\]$/gm)].map(([, code]) => code), causes, outcome.message);
    assert.deepEqual(outcome.pictures, pictures);
  });
}

test("Playwright's own report shows the cause and its image diff", async () => {
  const browser = await chromium.launch(launchOptions());
  try {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(at("playwright-report/index.html")).href);
    await page.getByRole("link", { name: "boh-3px", exact: true }).click();
    const diff = page.getByTestId("test-results-image-diff");
    await diff.getByText("Slider").waitFor();
    assert.match(await page.locator(".test-error-view").first().innerText(), /hub-boh-angle/);
    const height = await diff.locator("img").first().evaluate(async (/** @type {HTMLImageElement} */ image) => (await image.decode(), image.naturalHeight));
    assert.ok(height >= 800);
  } finally {
    await browser.close();
  }
});

test("the docs quote the example as it is", () => {
  const read = (/** @type {string} */ file) => readFileSync(path.join(ROOT, file), "utf8");
  assert.ok(read("docs/npm.md").includes(read("tests/npm/hub-ci/example.spec.ts")));
});
