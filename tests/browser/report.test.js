// The HTML report's page, opened from file:// with synthetic data. Every test also fails on a console error, an
// exception, a dialog or a request that is not for a file.

import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { flatPng, imagesLoaded, launchBrowser, openReport, writeReport } from "./report-support.js";

/** @import { Page } from "playwright-core" */

const SIZE = [40, 200];
const IMAGES = {
  "a/capture.png": flatPng(40, 200, [200, 0, 0]),
  "a/render.png": flatPng(40, 200, [0, 200, 0]),
  "a/diff.png": flatPng(40, 200, [0, 0, 200]),
  "a/golden.png": flatPng(40, 200, [9, 9, 9]),
  "a/small.png": flatPng(20, 100, [9, 9, 9]),
  "a/hub.png": flatPng(120, 200, [9, 9, 9]),
  "a/hub-render.png": flatPng(120, 200, [9, 9, 9]),
};
const files = { capture: "a/capture.png", render: "a/render.png", diff: "a/diff.png" };

const CASES = [
  { name: "fine", verdict: "agree", passed: true, bless_argument: "fine", size: SIZE, files },
  {
    name: "shifted", verdict: "disagree", expected: "agree", passed: false, bless_argument: "'a b/shifted'",
    summary: "BOH2 is 4 px off", size: SIZE, files, faults: ["record"], rock: { status: "self" },
    findings: ["BOH2 is right of where Field drew it"], not_proved: ["the rock"], notes: ["odd radius"],
    marks: [
      { id: "boh1", color: "#ff0000", status: "agrees", offset_px: 0.1, uncertainty_px: 0.05, at: [20, 150], seen_at: [20.1, 150] },
      { id: "boh2", status: "off", offset_px: 4, offset_mm: 0.94, offset_deg: 1.7, at: [24.5, 50], seen_at: [20.5, 50] },
      { id: "tick0", status: "hidden", offset_px: null, uncertainty_px: 3 },
    ],
    extra_marks: [{ color: "#ff00ff", bounds: [5, 90, 30, 20] }],
    causes: [
      { code: "arc-centre", rank: 2 },
      { code: "boh-angle", rank: 1, message: "line2_angle is 101.3", fix: "use 96.2", before_px: 4, after_px: 0.2 },
      { code: "fov", rank: 1, cost: ["depths are 2 mm out"] },
    ],
  },
  { name: "known", verdict: "disagree", expected: "disagree", passed: true, bless_argument: "known" },
  {
    name: "stale", verdict: "agree", passed: false, bless_argument: "stale", size: SIZE, files,
    goldens: [
      { view: "field", status: "matches", files: { render: "a/render.png", golden: "a/golden.png" } },
      { view: "unwrap", status: "wrong-size", files: { render: "a/render.png", golden: "a/small.png" } },
      { view: "orbit", status: "missing", files: { render: "a/render.png" } },
    ],
  },
  {
    name: "hub-wrong", verdict: "disagree", passed: false, faults: ["hub"], size: SIZE,
    files: { ...files, hub: "a/hub.png", hub_render: "a/hub-render.png" },
    marks: [{ id: "boh1", status: "agrees", at: [20, 150] }],
    hub: { verdict: "disagree", size: [120, 200], marks: [{ id: "boh1", status: "missing", at: [60, 150] }] },
  },
  { name: "blank", verdict: "unproven", passed: false },
  { name: "broken", verdict: "error", passed: false, error: "record.json is not JSON" },
];
const REPORT = { schema: 1, command: "test", bless_prefix: "boresight bless", cases: CASES };

/** @type {import("playwright-core").Browser} */
let browser;
before(async () => {
  browser = await launchBrowser();
});
after(() => browser?.close());

/**
 * @param {string} name
 * @param {(page: Page, opened: {requests: string[], problems: string[], folder: string}) => Promise<void>} body
 * @param {{report?: object} & Parameters<typeof openReport>[2]} [options]
 */
function pageTest(name, body, { report = REPORT, ...options } = {}) {
  test(name, async (context) => {
    const folder = writeReport(report, IMAGES);
    context.after(() => rmSync(folder, { recursive: true }));
    const { page, requests, problems, close } = await openReport(browser, folder, options);
    context.after(close);
    await imagesLoaded(page);
    await body(page, { requests, problems, folder });
    assert.deepEqual(problems, []);
  });
}

/** @type {(page: Page, selector: string) => Promise<string[]>} */
const texts = (page, selector) => page.locator(selector).allTextContents();
/** @type {(page: Page, selector: string) => Promise<string>} */
const text = async (page, selector) => (await page.textContent(selector)) ?? "";
/** @param {Page} page */
const listed = (page) => texts(page, "#cases .name");
/** @param {Page} page */
const visibleImages = (page) =>
  page.locator("#stage img:visible").evaluateAll((images) => images.map((image) => image.getAttribute("src")));

/** @type {(page: Page, ...keys: string[]) => Promise<void>} */
async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
  await imagesLoaded(page);
}

/** An element's geometry in the window, without any stroke.
 * @type {(page: Page, selector: string, index?: number) => Promise<DOMRect>} */
const box = (page, selector, index = 0) =>
  page.locator(selector).nth(index).evaluate((node) => node.getBoundingClientRect().toJSON());

/** The image point at a window position, by default the pane's middle.
 * @type {(page: Page, index: number, at?: number[]) => Promise<number[]>} */
async function imagePoint(page, index, at) {
  const [pane, image] = [await box(page, ".pane", index), await box(page, "#stage img", index)];
  const [x, y] = at ?? middle(pane);
  const scale = image.height / SIZE[1];
  return [(x - image.x) / scale, (y - image.y) / scale];
}

/** @param {DOMRect} rect */
const middle = (rect) => [rect.x + rect.width / 2, rect.y + rect.height / 2];

/** @type {(actual: number[], expected: number[], tolerance?: number) => void} */
function assertNear(actual, expected, tolerance = 0.25) {
  assert.ok(expected.every((value, axis) => Math.abs(actual[axis] - value) <= tolerance), `${actual} is not ${expected}`);
}

pageTest("failures come first, each with its reason, and the first is selected", async (page) => {
  assert.deepEqual(await listed(page), ["shifted", "stale", "hub-wrong", "blank", "broken", "fine", "known"]);
  const reasons = ["Disagrees", "Golden", "Disagrees", "Unproven", "Error", "Passed", "Expected"];
  assert.deepEqual(await texts(page, "#cases .badge"), reasons);
  assert.equal(await text(page, "#totals"), "5 of 7 cases failed");
  assert.equal(await text(page, "#case-name"), "shifted");
});

pageTest("filters keep the cases of one status", async (page) => {
  const expected = {
    failed: ["shifted", "stale", "hub-wrong", "blank", "broken"],
    passed: ["fine", "known"],
    disagree: ["shifted", "hub-wrong", "known"],
    golden: ["stale"],
    unproven: ["blank"],
    error: ["broken"],
  };
  for (const [filter, names] of Object.entries(expected)) {
    await page.click(`[data-filter=${filter}]`);
    assert.deepEqual(await listed(page), names);
    assert.ok(names.includes(await text(page, "#case-name")));
  }
  assert.equal(await text(page, "#error pre"), "record.json is not JSON");
});

pageTest("search needs every word, looks in causes and notes, and combines with the filter", async (page) => {
  await page.fill("#search", "HUB");
  assert.deepEqual(await listed(page), ["hub-wrong"]);
  await page.fill("#search", "radius boh-angle");
  assert.deepEqual(await listed(page), ["shifted"]);
  assert.equal(await text(page, "#shown"), "1 of 7 cases");
  await page.click("[data-filter=passed]");
  assert.deepEqual(await listed(page), []);
  assert.ok(await page.isVisible("#no-case"));
  await press(page, "j", "x", "]", "p", "+", "b");
  await page.fill("#search", "");
  assert.equal(await text(page, "#case-name"), "fine");
});

pageTest("the details give causes by rank, findings, notes and offsets", async (page) => {
  assert.deepEqual(await texts(page, "#causes h4"), ["Best explanation: these 2 together", "Fits equally well"]);
  assert.deepEqual(await texts(page, ".cause code"), ["boh-angle", "fov", "arc-centre"]);
  assert.deepEqual(await texts(page, ".cause dd"), ["use 96.2", "4.00 px", "0.20 px", "depths are 2 mm out"]);
  const lines = await texts(page, "#findings li, #not-proved li, #notes li");
  assert.deepEqual(lines, ["BOH2 is right of where Field drew it", "the rock", "odd radius"]);
  assert.deepEqual(await texts(page, "#marks tbody th"), ["not in the record", "BOH2", "BOH1", "tick0"]);
  assert.deepEqual(await texts(page, "#marks [data-mark=boh2] td"), ["off", "4.00", "0.94", "1.7"]);
  assert.deepEqual(await texts(page, "#marks td:nth-child(3)"), ["–", "4.00", "0.10 ± 0.05", "–"]);
  assert.match(await text(page, ".rock"), /proves nothing/);
});

const BLAMED = [{ faults: ["texture", "record-or-field"], fault: "hub" }, { fault: "field" }, { faults: [], fault: "field" }].map(
  (sides, index) => ({ name: `case-${index}`, verdict: "disagree", passed: false, causes: [{ rank: 1, side: "record" }], ...sides }),
);

pageTest("the sides at fault are the report's own, whatever the causes say", async (page) => {
  assert.equal(await text(page, "#fault b"), "The texture; The record or Field’s image");
  await press(page, "j");
  assert.equal(await text(page, "#fault b"), "Field’s image");
  await press(page, "j");
  assert.equal(await page.locator("#fault").count(), 0);
}, { report: { cases: BLAMED } });

const ORBITED = {
  name: "orbited", verdict: "disagree", passed: false, faults: ["settings"],
  hub: { view: "editor", camera: { yaw_deg: 34.42, pitch_deg: -0.01, roll_deg: -90.03, distance_m: 0.3892 } },
};

pageTest("the view and the camera found in Hub's screenshot are shown, and the settings can be at fault", async (page) => {
  assert.match(await text(page, "#facts"), /editor[^]*yaw 34\.4°, pitch 0\.0°, roll -90\.0°, at 0\.39 m/);
  assert.equal(await text(page, "#fault b"), "The settings");
}, { report: { cases: [ORBITED] } });

const CROWDED = {
  ...CASES[1],
  extra_marks: [],
  marks: [
    { id: "nowhere", status: "missing" },
    { id: "lost", status: "missing", at: [20, 180] },
    ...[2, -9, 3, 7, 4].map((offset_px, index) => (
      { id: `dot${index}`, status: "off", offset_px, uncertainty_px: 0.2, at: [20, 20 + 30 * index] }
    )),
  ],
};

pageTest("only the worst three marks and the chosen one are labelled, and all are outlined and listed", async (page) => {
  const labels = async () => (await texts(page, ".pane:first-child .overlay text")).sort();
  const worst = ["dot1 -9.00 ± 0.20 px", "dot3 7.00 ± 0.20 px", "lost missing"];
  assert.deepEqual(await labels(), worst);
  assert.equal(await page.locator(".pane:first-child .overlay .at").count(), 6);
  assert.equal(await page.locator("#marks tbody tr").count(), 7);
  await page.click("#marks [data-mark=dot0]");
  assert.deepEqual(await labels(), ["dot0 2.00 ± 0.20 px", ...worst]);
}, { report: { cases: [CROWDED] } });

pageTest("side by side shows both images, and the heat map the diff", async (page) => {
  assert.deepEqual(await visibleImages(page), [files.capture, files.render]);
  assert.ok((await box(page, "#stage img", 0)).right < (await box(page, "#stage img", 1)).left);
  await page.click("#modes [data-mode=heat]");
  await imagesLoaded(page);
  assert.deepEqual(await visibleImages(page), [files.diff]);
});

pageTest("the slider shows the capture left of its divider and the render right of it", async (page) => {
  await press(page, "m", "2");
  const image = await box(page, "#stage img");
  assert.deepEqual(await box(page, "#stage img", 1), image);
  const [x, y] = middle(image);
  /** @param {number} at */
  const shot = (at) => page.screenshot({ clip: { x: at, y, width: 2, height: 2 } });
  const [capture, render] = [await shot(x - 20), await shot(x + 20)];
  assert.notDeepEqual(capture, render);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 40, y);
  await page.mouse.up();
  assert.deepEqual(await shot(x + 20), capture);
  assert.deepEqual(await box(page, "#stage img"), image);
  await press(page, ",", ",", ",", ",", ",", "ArrowLeft", "ArrowLeft");
  assert.deepEqual(await shot(x - 20), render);
});

pageTest("blink alternates, and by hand it stays put", async (page) => {
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  await press(page, "3");
  assert.deepEqual(await visibleImages(page), [files.capture]);
  await page.clock.runFor(700);
  assert.deepEqual(await visibleImages(page), [files.render]);
  await press(page, "b");
  await page.clock.runFor(700);
  assert.deepEqual(await visibleImages(page), [files.capture]);
});

pageTest("blink starts paused where motion is reduced", async (page) => {
  await press(page, "3");
  assert.equal(await text(page, "#blink-pause"), "Play");
}, { reducedMotion: "reduce" });

pageTest("a case opens on its failing pair, and offers only the modes it has images for", async (page) => {
  await press(page, "4", "j");
  assert.deepEqual(await texts(page, "#pairs button"), ["Capture", "Golden: field", "Golden: unwrap", "Golden: orbit"]);
  assert.deepEqual(await visibleImages(page), ["a/small.png", files.render]);
  assert.ok(await page.isDisabled("#modes [data-mode=heat]"));
  assertNear([2 * (await box(page, "#stage img", 0)).height], [(await box(page, "#stage img", 1)).height]);
  await press(page, "p");
  assert.equal(await text(page, "#stage .empty"), "No golden image");
  assert.ok(await page.isDisabled("#modes [data-mode=slider]"));
  await press(page, "p");
  assert.deepEqual(await visibleImages(page), [files.diff]);
  await press(page, "j");
  assert.deepEqual(await visibleImages(page), ["a/hub.png", "a/hub-render.png"]);
  await page.click("#marks [data-mark=boh1]");
  assert.equal(await text(page, "#pairs [aria-pressed=true]"), "Capture");
});

pageTest("wheel, drag and keys move both panes together", async (page) => {
  const fitted = await box(page, "#stage img", 1);
  const pointer = [Math.round(fitted.x + 30), Math.round(fitted.y + 150)];
  const under = await imagePoint(page, 1, pointer);
  await page.mouse.move(pointer[0], pointer[1]);
  const zoom = await text(page, "#zoom");
  await page.mouse.wheel(0, -240);
  await page.waitForFunction((old) => document.getElementById("zoom")?.textContent !== old, zoom);
  assertNear([(await box(page, "#stage img", 0)).height], [2 * fitted.height]);
  assertNear(await imagePoint(page, 1, pointer), under);

  await page.mouse.down();
  await page.mouse.move(pointer[0] + 20, pointer[1] - 50);
  await page.mouse.up();
  await page.mouse.move(pointer[0], pointer[1]);
  assertNear(await imagePoint(page, 1, [pointer[0] + 20, pointer[1] - 50]), under);
  assertNear(await imagePoint(page, 0), await imagePoint(page, 1));

  await press(page, "0");
  assert.equal((await box(page, "#stage img", 1)).height, SIZE[1]);
  await press(page, "+", "+", "+", "-");
  const [x, y] = await imagePoint(page, 0);
  await press(page, "ArrowDown");
  assertNear(await imagePoint(page, 1), [x, y + 20]);
  const rendering = await page.locator("#stage img").last().evaluate((image) => getComputedStyle(image).imageRendering);
  assert.equal(rendering, "pixelated");
  await press(page, "f");
  assert.deepEqual(await box(page, "#stage img", 1), fitted);
});

pageTest("the overlay sits on its image pixels at any zoom, and a row zooms to its mark", async (page) => {
  async function assertPlaced() {
    for (const pane of [0, 1]) {
      /** @param {string} selector */
      const centre = async (selector) => imagePoint(page, pane, middle(await box(page, `.overlay ${selector}`, pane)));
      assertNear(await centre("[data-mark=boh2] .at"), [24.5, 50], 0.05);
      assertNear(await centre("[data-mark=boh2] .seen"), [20.5, 50], 0.05);
      assertNear(await centre(".bounds"), [20, 100], 0.05);
    }
  }
  await assertPlaced();
  await page.click("#marks [data-mark=boh2]");
  assert.equal(await text(page, "#zoom"), "800%");
  assertNear(await imagePoint(page, 0), [22.5, 50]);
  await assertPlaced();
  await press(page, "]");
  assertNear(await imagePoint(page, 1), [20, 150]);
  await page.click("#overlay-toggle");
  assert.equal(await page.locator(".overlay *").count(), 0);
});

pageTest("keys move through the list, search and help, and typing runs no shortcut", async (page) => {
  const steps = { j: "stale", G: "known", k: "fine", g: "shifted" };
  for (const [key, name] of Object.entries(steps)) {
    await press(page, key);
    assert.equal(await text(page, "#case-name"), name);
  }
  await press(page, "/", "k");
  assert.deepEqual(await listed(page), ["blank", "broken", "known"]);
  await press(page, "Enter", "ArrowDown");
  assert.equal(await text(page, ":focus .name"), "broken");
  await press(page, "?", "j");
  assert.match(await page.innerText("#help"), /Next, previous case/);
  await press(page, "Escape", "Control+k");
  assert.ok(await page.isHidden("#help"));
  assert.equal(await text(page, "#case-name"), "broken");
});

pageTest("the bless command names the ticked cases, and can be copied", async (page) => {
  assert.deepEqual([await page.isVisible("#bless-command"), await page.inputValue("#bless-command")], [true, "boresight bless"]);
  await page.check("[data-name=fine] input");
  await press(page, "j", "x");
  assert.equal(await page.inputValue("#bless-command"), "boresight bless stale fine");
  assert.ok(await page.isHidden("#bless-warning"));
  await page.uncheck("[data-name=fine] input");
  await page.click("#tick-failed");
  assert.match(await page.innerText("#bless-warning"), /--force.* 1 case /);
  await page.click("[data-filter=passed]");
  await page.click("#copy");
  await page.getByText("Copied").waitFor();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), "boresight bless 'a b/shifted' stale");
  await page.click("#tick-none");
  assert.deepEqual([await page.isVisible("#bless-command"), await page.inputValue("#bless-command")], [true, "boresight bless"]);
}, { permissions: ["clipboard-read", "clipboard-write"] });

pageTest("the URL holds the selected case", async (page) => {
  assert.equal(await text(page, "#case-name"), "fine");
  await page.click("[data-filter=error]");
  await page.waitForURL(/#case=broken$/);
  await page.evaluate(() => (location.hash = "case=stale"));
  await page.locator("[data-name=stale] [aria-current]").waitFor();
}, { hash: "#case=fine" });

pageTest("cases that share a name have their own URLs", async (page) => {
  await press(page, "j");
  await page.waitForURL(/n=2$/);
  await page.reload();
  assert.equal(await text(page, "#case-summary"), "second");
}, { report: { cases: ["first", "second"].map((summary) => ({ ...CASES[0], summary })) } });

pageTest("the theme follows the system until it is switched", async (page) => {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const dark = await background();
  await page.emulateMedia({ colorScheme: "light" });
  assert.notEqual(await background(), dark);
  await press(page, "t");
  assert.equal(await background(), dark);
}, { colorScheme: "dark" });

const MANY = Array.from({ length: 2000 }, (_, index) => ({
  ...CASES[1],
  name: `case-${index}`,
  passed: index !== 1500,
  files: { capture: `${files.capture}?${index}`, render: `${files.render}?${index}` },
}));

pageTest("2,000 cases make a screenful of rows and load only the selected case's images", async (page, { requests }) => {
  const loaded = () => requests.filter((url) => url.includes(".png")).map((url) => url.split("?")[1]);
  assert.deepEqual(loaded(), ["1500", "1500"]);
  await page.locator("#list-scroll").evaluate((node) => (node.scrollTop = node.scrollHeight / 2));
  await page.locator("[data-name=case-1000]").waitFor();
  assert.ok((await listed(page)).length < 40);
  assert.ok((await page.locator("*").count()) < 1000);
  await press(page, "G");
  const [row, list] = [await box(page, "[data-name=case-1999]"), await box(page, "#list-scroll")];
  assertNear([row.bottom], [list.bottom], 1);
  assert.deepEqual(loaded(), ["1500", "1500", "1999", "1999"]);
  assert.equal(await page.locator("img").count(), 2);
}, { report: { cases: MANY } });

const MARKUP = `"'></script><img src=x onerror=alert(1)><b id=injected>&amp; #%&n=2`;
const MARKED_UP = {
  ...Object.fromEntries(["name", "path", "bless_argument", "summary", "error", "fault"].map((key) => [key, MARKUP])),
  verdict: "disagree", passed: false, files, findings: [MARKUP], notes: [MARKUP], not_proved: [MARKUP],
  marks: [{ id: MARKUP, color: "url(a/diff.png)", status: "off", at: [1, 1] }],
  causes: [{ code: MARKUP, side: MARKUP, message: MARKUP, fix: MARKUP, cost: [MARKUP] }],
  goldens: [{ view: MARKUP, path: MARKUP, message: MARKUP, status: "corrupt" }],
};

pageTest("markup in the data stays text", async (page, { requests }) => {
  await press(page, "j", "x");
  const places = ["#case-name", "#case-summary", "#notes li", "#findings li", "#error pre", ".cause p", ".hint", "#run"];
  for (const selector of places) assert.equal(await text(page, selector), MARKUP, selector);
  assert.equal(await page.inputValue("#bless-command"), `boresight bless ${MARKUP}`);
  assert.ok((await text(page, ".overlay text")).startsWith(MARKUP));
  assert.equal(await page.locator("#injected, [onerror]").count(), 0);
  assert.ok(!requests.some((url) => url.endsWith(files.diff)));
  await page.waitForURL(/injected/);
  await page.reload();
  assert.equal(await text(page, "#case-name"), MARKUP);
}, { report: { tool: MARKUP, hints: [MARKUP], orphans: [MARKUP], cases: [CASES[5], MARKED_UP] } });

pageTest("an image address of another scheme is not loaded", async (page) => {
  assert.deepEqual(await visibleImages(page), [files.render]);
}, { report: { cases: [{ ...CASES[0], files: { ...files, capture: "data:image/png;base64," } }] } });

pageTest("the content security policy refuses inline script", async (page, { problems }) => {
  const refusal = page.waitForEvent("console");
  await page.evaluate(() => {
    document.head.append(Object.assign(document.createElement("script"), { textContent: "document.title = 'ran'" }));
  });
  await refusal;
  assert.notEqual(await page.title(), "ran");
  assert.match(problems.pop() ?? "", /Content Security Policy/);
});

/** @param {object} value */
const nulled = (value) => Object.fromEntries(Object.keys(value).map((key) => [key, null]));
const NULLS = { ...nulled(Object.assign({}, ...CASES)), name: "nulls", verdict: "agree", passed: true };
const INNER_NULLS = {
  ...NULLS, files, hub: {}, rock: {}, extra_marks: [{ bounds: null }], goldens: [{ files: null }],
  marks: [nulled(CASES[1].marks?.[1] ?? {})], causes: [nulled(CASES[1].causes?.[1] ?? {})],
};

pageTest("null and absent keys are left out", async (page) => {
  for (const key of ["g", "j"]) {
    await press(page, key, "]", "2", "x");
    assert.doesNotMatch(await page.innerText("body"), /\b(null|undefined|NaN|false)\b/);
  }
}, { report: { ...nulled(REPORT), cases: [NULLS, INNER_NULLS] } });

pageTest("a run with no cases says so", async (page) => {
  assert.equal(await page.innerText("#no-case"), "This run had no cases.");
}, { report: {} });

pageTest("a lost image or data file is named", async (page, { folder, problems }) => {
  rmSync(join(folder, files.diff));
  await press(page, "4");
  assert.equal(await text(page, "#stage .empty"), `Could not load ${files.diff}`);
  rmSync(join(folder, "data.js"));
  await page.reload();
  assert.match(await page.innerText("#no-case"), /data\.js did not load/);
  for (const problem of problems.splice(0)) assert.match(problem, /ERR_FILE_NOT_FOUND/);
});
