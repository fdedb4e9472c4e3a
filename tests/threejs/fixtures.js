// Regenerates the committed simulated captures. Golden images are left alone.
import path from "node:path";
import { openStandIn } from "./browser.js";
import { CONVENTIONS } from "./plan/conventions.js";
import { FAULTS } from "./plan/faults.js";
import { planKind } from "./plan/kinds.js";
import { writeCase, writeConvention, writeJson } from "./write.js";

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
  ...Object.fromEntries(Object.entries(FAULTS).toReversed().map(([kind, { cause }]) => [cause, kind])),
  "boh-angle": "boh-far",
  "no-marks": "no-marks",
  "two-faults": "two-faults",
};

const { page, close } = await openStandIn();
try {
  for (const [name, kind, limits] of GOLDENS) {
    const { plan } = planKind(kind, `${SEED}/${name}`, { ...SMALL, ...limits });
    if (VIEWS[name]) plan.settings.views = VIEWS[name];
    await writeCase(page, path.join(ROOT, "goldens", name), plan);
  }

  const faults = path.join(ROOT, "tests/cases/faults");
  /** @type {Record<string, unknown>} */
  const answers = {};
  for (const [name, kind] of Object.entries(FAULTY).sort()) {
    const { plan, expected } = planKind(kind, `${SEED}/faults/${name}`, { ...SMALL, trios: 2 });
    await writeCase(page, path.join(faults, name), plan);
    answers[name] = expected;
  }
  await writeJson(path.join(faults, "expected.json"), answers);

  for (const name of Object.keys(CONVENTIONS)) {
    const limits = { ...SMALL, height: name === "phone" ? 1280 : 640 };
    await writeConvention(page, path.join(ROOT, "tests/cases/conventions", name), { name, seed: SEED, count: 3, limits });
  }
} finally {
  await close();
}
