// Regenerates the committed simulated captures, or only those of the folders given. Golden images are left alone.
import path from "node:path";
import { openStandIn } from "./browser.js";
import { inventApp } from "./invent/app.js";
import { inventHub } from "./invent/hub.js";
import { writeHub } from "./invent/write-hub.js";
import { writeApp } from "./invent/write.js";
import { SCREENS } from "./plan/app.js";
import { CONVENTIONS } from "./plan/conventions.js";
import { FAULTS } from "./plan/faults.js";
import { HUB_KINDS } from "./plan/hub.js";
import { planKind } from "./plan/kinds.js";
import { writeCase, writeConvention, writeJson } from "./write.js";

/** @import { Page } from "playwright-core" */
/** @import { HubLimits } from "./invent/hub.js" */
/** @import { Limits } from "./plan/draft.js" */

const ROOT = path.resolve(import.meta.dirname, "../..");
const SEED = "fixtures";
/** @type {Limits} */
const SMALL = { height: 800, format: "jpg", maxLineWidth: 3.5 };

/** Folder, kind, and what differs from `SMALL`. @type {[string, string, Limits?][]} */
const GOLDENS = [
  ["plain", "png", { trios: 2 }],
  ["n-core", "n-core"],
  ["arc-across-seam", "arc-across-seam"],
  ["black-bands", "bands-declared", { height: 720 }],
  ["unwrap", "unwrap", { height: 640 }],
  ["own-texture", "own-texture"],
  ["hub-screenshot", "hub-screenshot"],
  ["full-frame", "full-frame"],
  ["far-side-drawn", "far-side-drawn"],
  ["legacy-spelling", "legacy-spelling", { height: 640 }],
  ["six-trios", "six-trios"],
  ["webp", "webp", { height: 720 }],
];

/** The cases that keep goldens of other views too. @type {Record<string, string[]>} */
const VIEWS = { "own-texture": ["unwrap", "orbit", "trajectory"], "six-trios": ["orbit"] };

/** Folder and kind: the first kind of fault with each cause, but for the BOH, where the larger is the clearer. */
const FAULTY = {
  ...Object.fromEntries(Object.entries(FAULTS).toReversed().flatMap(([kind, { cause }]) => (cause ? [[cause, kind]] : []))),
  "boh-angle": "boh-far",
  "hub-other": "hub-other",
  "no-marks": "no-marks",
  "two-faults": "two-faults",
};

/** Folder, and the seed and name under which `generate.js` makes the same scene. */
const HARD = [
  ["dot-on-rock-of-its-hue", "2004/half-size-11"],
  ["dot-under-boh-near-vein", "2002/far-side-drawn-1"],
  ["dot-beside-far-side", "2004/far-side-drawn-14"],
  ["outlined-dot-under-boh", "2001/six-trios-9"],
  ["rock-between-line-and-label", "2001/labelled-6"],
  ["unrecorded-trio-with-faint-dots", "3001/trio-not-in-record-8"],
  ["dot-at-frame-edge", "2006/hub-scaled-24"],
  ["rock-between-line-and-backdrop", "2004/full-frame-6"],
  ["vein-beside-tick", "2004/full-frame-10"],
  ["hub-line-beside-burned-in", "2006/hub-near-miss-28"],
  ["hub-line-beside-a-wide-one", "4001/hub-near-miss-16"],
  ["hub-line-near-far-side", "2006/hub-near-miss-25"],
  ["hub-dot-that-another-fov-would-hide", "1226/hub-dot-moved-24"],
  ["hub-dot-whose-fellows-all-hide", "1226/hub-dot-moved-29"],
  ["border-along-boh", "5001/border-along-boh-4"],
];

/** One case of each, in a folder of the kind's name. */
const BENCH = [
  "red-crayon", "crayon-and-writing", "copper-veins", "glare", "cdn", "label-no-ignore", "other-app", "bare-crayon",
  "boh-2px-on-crayon", "boh-far-on-crayon", "trio-moved-on-bench", "trio-not-in-record-on-bench",
  "trio-not-in-capture-on-bench", "trio-not-in-record-from-cdn", "point-slid",
  "boh-2px-in-app", "trio-moved-in-app", "trio-not-in-record-in-app",
];

/** Folder, and the seed and name under which `invent.js` makes the same kind of app. */
const APPS = [
  ["cropped-rings-one-colour", "1836/app-1"],
  ["stretched-translucent", "509/app-1"],
  ["orthographic-dashed", "786/app-1"],
  ["solid-spheres-selected", "solid/85"],
  ["solid-ribbons-level-ticks", "solid/113"],
];
/** Few and small images keep each app under 1 MB. */
const SMALL_APP = { learn: 4, good: 2, longSidePx: [860, 940], jpegQuality: 80 };

/** Each folder's faults, and the part of its look that is not left to chance. @type {Record<string, HubLimits>} */
const HUBS = {
  "tubes-and-discs": {
    view: "canvas",
    faults: ["hub-boh-angle", "hub-disc-moved", "hub-linear-uv"],
    look: {
      pixelRatio: 1,
      stroke: { tubeRadiusMm: 0.5 },
      liftMm: 0.6,
      dot: { radiusMm: 2.2, lit: true },
      disc: { width: 1.3, opacity: 0.35, rim: false, depthTested: true },
      labels: undefined,
    },
  },
  "orthographic-with-labels": {
    view: "editor",
    faults: ["hub-trio-moved", "hub-axial-scale", "hub-arc"],
    look: {
      pixelRatio: 1,
      stroke: { lineWidth: 2.5 },
      liftMm: 0.3,
      disc: undefined,
      labels: { height: 18, opacity: 0.8 },
      backdrop: ["#39465E", "#090D18"],
      theme: "dark",
      grid: true,
      gizmo: true,
      orthographic: true,
    },
  },
};
/** Few and small images keep the two Hubs under 1.5 MB. @type {HubLimits} */
const SMALL_HUB = { learn: 3, good: 1, corePx: 640, jpegQuality: 82, capture: SMALL };

/** @param {Page} page @param {string} folder */
async function writeGoldens(page, folder) {
  for (const [name, kind, limits] of GOLDENS) {
    const { plan } = planKind(kind, `${SEED}/${name}`, { ...SMALL, ...limits });
    if (VIEWS[name]) plan.settings.views = VIEWS[name];
    if (plan.hub) plan.settings.hub_marks_may_hide = true;
    await writeCase(page, path.join(folder, name), plan);
  }
}

/** @param {Page} page @param {string} folder @param {string[][]} cases The folder and kind of each. */
async function writeKinds(page, folder, cases) {
  /** @type {Record<string, unknown>} */
  const answers = {};
  for (const [name, kind] of cases) {
    const { plan, expected } = planKind(kind, `${SEED}/${path.basename(folder)}/${name}`, { ...SMALL, trios: 2 });
    await writeCase(page, path.join(folder, name), plan);
    answers[name] = expected;
  }
  await writeJson(path.join(folder, "expected.json"), answers);
}

/** @param {Page} page @param {string} folder @param {string} [only] The one case to draw. */
async function writeHard(page, folder, only) {
  /** @type {Record<string, unknown>} */
  const answers = {};
  for (const [name, seed] of HARD) {
    const { plan, expected } = planKind(seed.replace(/^\d+\/|-\d+$/g, ""), seed, {});
    // PNG would be ten times the size.
    if (plan.format === "png") Object.assign(plan, { format: "jpg", quality: 92 });
    if (plan.hub) plan.hub = expected.cause ? { ...plan.hub, format: "jpg" } : undefined;
    if (!only || name === only) await writeCase(page, path.join(folder, name), plan);
    answers[name] = { verdict: expected.verdict, cause: expected.cause };
  }
  await writeJson(path.join(folder, "expected.json"), answers);
}

/** @param {Page} page @param {string} folder */
function writeNamedConvention(page, folder) {
  const name = path.basename(folder);
  if (name in SCREENS) return writeConvention(page, folder, { name, seed: SEED, count: 4, limits: { format: "jpg" } });
  return writeConvention(page, folder, { name, seed: SEED, count: 3, limits: { ...SMALL, height: name === "phone" ? 1280 : 640 } });
}

/** @type {Record<string, (page: Page, folder: string) => Promise<void>>} */
const FOLDERS = {
  goldens: writeGoldens,
  "tests/cases/faults": (page, folder) => writeKinds(page, folder, Object.entries(FAULTY).sort()),
  "tests/cases/hard": writeHard,
  "tests/cases/bench": (page, folder) => writeKinds(page, folder, BENCH.map((kind) => [kind, kind])),
  "tests/cases/screens": (page, folder) => writeKinds(page, folder, Object.keys(HUB_KINDS).map((kind) => [kind, kind])),
};
for (const name of Object.keys(CONVENTIONS)) if (name !== "any-app") FOLDERS[`tests/cases/conventions/${name}`] = writeNamedConvention;
for (const [name, seed] of APPS) FOLDERS[`tests/cases/apps/${name}`] = (page, folder) => writeApp(page, folder, inventApp(seed, { ...SMALL_APP, solid: name.startsWith("solid") }));
for (const [name, limits] of Object.entries(HUBS)) {
  FOLDERS[`tests/cases/hubs/${name}`] = (page, folder) => writeHub(page, folder, inventHub(`${SEED}/${name}`, { ...SMALL_HUB, ...limits }));
}
const everything = Object.keys(FOLDERS);
for (const [name] of HARD) FOLDERS[`tests/cases/hard/${name}`] = (page, folder) => writeHard(page, path.dirname(folder), name);

const chosen = process.argv.length > 2 ? process.argv.slice(2) : everything;
const unknown = chosen.find((folder) => !Object.hasOwn(FOLDERS, folder));
if (unknown) throw new Error(`unknown folder ${unknown}; choose from ${Object.keys(FOLDERS).join(", ")}`);

const { page, close } = await openStandIn();
try {
  for (const folder of chosen) await FOLDERS[folder](page, path.join(ROOT, folder));
} finally {
  await close();
}
