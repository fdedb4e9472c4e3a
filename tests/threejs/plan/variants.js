// Ways in which a good capture can differ from the plainest one.
import { MathUtils } from "three";
import { LENGTH, meanDeg, radiusOf, round } from "../model/core.js";
import { draftScreen, showOn } from "./app.js";
import { addCrayon, addGlare, addRedCrayon, addUndeclaredLabel, addVeins, addWriting, passThroughCdn } from "./bench.js";
import { runBorderAlongBoh } from "./border.js";
import { addTrios, reshape, turnCamera, viewOf } from "./draft.js";
import { nudgeBoh } from "./faults.js";

/** @import { Core } from "../model/core.js" */
/** @import { Random } from "../model/random.js" */
/** @import { Change, Plan } from "./draft.js" */

const BACKDROPS = ["#6B5F50", "#3C4046", "#8E8A80", "#4A3A2A"];
/** Pale, dull and neutral inks. */
export const ODD_COLORS = ["#FBCFE8", "#BFDBFE", "#FEF08A", "#A7F3D0", "#1E3A8A", "#7F1D1D", "#FFFFFF", "#000000"];

/** @satisfies {Record<string, Change>} */
export const VARIANTS = {
  png: (plan) => void (plan.format = "png"),
  "jpeg-80": (plan) => void Object.assign(plan, { format: "jpg", quality: 80 }),
  webp: (plan) => void (plan.format = "webp"),
  "n-core": (plan) => reshape(plan, (core) => (core.diameter = "N")),
  "half-size": (plan) => resize(plan, 0.5),
  "full-frame": (plan, random) => widen(plan, random, 9 / 16),
  "far-side-drawn": (plan) => void (plan.habits.farSide = true),
  "six-trios": (plan, random) =>
    reshape(plan, (core) => {
      core.trios = [];
      addTrios(core, random, 6);
    }),
  "odd-trio": (plan, random) => reshape(plan, (core) => addOddTrio(core, random)),
  "no-trios": (plan) => reshape(plan, (core) => (core.trios = [])),
  "ac-zero": (plan) => reshape(plan, (core) => (core.bohDeg = [90, 90])),
  "arc-across-seam": (plan, random) => turnAll(plan, round(random.signed(0, 40), 1)),
  "arc-of-180": (plan) => reshape(plan, (core) => (core.arcDeg = 180)),
  "bands-declared": declareBands,
  "bands-resized"(plan, random) {
    declareBands(plan, random);
    resize(plan, random.pick([0.5, 0.6, 0.75, 0.9, 1.25]));
  },
  "hub-units": (plan) => void (plan.form.hubUnits = true),
  "legacy-spelling": (plan) => void (plan.form.legacy = true),
  "fov-fallback": (plan) => void (plan.form.plainFov = true),
  "no-mapping"(plan) {
    plan.form.noMapping = true;
    reshape(plan, (core) => {
      core.fov = 60;
      turnCamera(core, meanDeg(core.bohDeg));
    });
  },
  "within-tolerance": (plan, random) => nudgeBoh(plan, random, random.signed(0.3, 0.5)),
  unwrap,
  "unwrap-360"(plan, random) {
    unwrap(plan);
    turnAll(plan, random.pick([90, 180]));
    reshape(plan, (core) => (core.arcDeg = 360));
  },
  "own-texture": (plan) => void (plan.texture = { shiftDeg: 0, shiftCm: 0, stretch: 1 }),
  "hub-screenshot": (plan) => addHub(plan, 1),
  "hub-scaled": (plan, random) => addHub(plan, random.pick([0.6, 0.75, 0.85, 1.25, 1.5])),
  labelled(plan, random) {
    const view = viewOf(plan);
    const [width, height] = [view.width * random.between(0.5, 0.85), view.height * random.between(0.02, 0.035)];
    const rect = [random.between(0, view.width - width), view.height * random.between(0.1, 0.85), width, height].map(Math.round);
    const [fill, color] = random.shuffled(["#FFD400", "#1D4ED8", "#FF2020", "#10E040"]);
    plan.caption = { rect, fill, rows: [{ text: `${plan.form.depthM} m`, color }] };
    plan.settings.ignore = [rect];
  },
  "phone-12mp"(plan, random) {
    Object.assign(plan, { height: 4000, format: "jpg" });
    widen(plan, random, 3 / 4);
  },
  "phone-48mp"(plan, random) {
    Object.assign(plan, { height: 8000, format: "jpg" });
    widen(plan, random, 3 / 4);
  },
  "red-crayon": addRedCrayon,
  "crayon-and-writing"(plan, random) {
    addCrayon(plan, random);
    addWriting(plan, random);
  },
  "copper-veins": addVeins,
  glare: addGlare,
  cdn: passThroughCdn,
  "label-no-ignore": addUndeclaredLabel,
  "other-app": (plan, random) => showOn(plan, random, draftScreen(random)),
  "border-along-boh": runBorderAlongBoh,
};

/** Adds a trio in an unusual colour, or one whose plane is within 20° of the axis. @param {Core} core @param {Random} random */
function addOddTrio(core, random) {
  addTrios(core, random, 1);
  const trio = core.trios[core.trios.length - 1];
  if (random.chance(0.5)) return void (trio.color = random.pick(ODD_COLORS));
  const rise = radiusOf(core) / Math.tan(MathUtils.degToRad(random.between(1, 20)));
  // The cut is halfway along the core at `middleDeg`, and is steepest there.
  const middleDeg = core.centreDeg + random.signed(25, 40);
  const way = random.pick([-1, 1]);
  const reach = Math.min(11, rise * Math.sin(MathUtils.degToRad(22)));
  trio.points = [-1, random.between(-0.3, 0.3), 1].map((share) => ({
    deg: middleDeg + way * MathUtils.radToDeg(Math.asin((share * reach) / rise)),
    z: LENGTH / 2 + share * reach,
  }));
}

/** Shows the whole frame, with a backdrop. @param {Plan} plan @param {Random} random @param {number} aspect */
export function widen(plan, random, aspect) {
  plan.width = Math.round(plan.height * aspect);
  plan.backdrop = random.pick(BACKDROPS);
}

/** @param {Plan} plan */
function unwrap(plan) {
  plan.projection = plan.settings.projection = "unwrap";
}

/** @type {Change} */
function declareBands(plan, random) {
  const rows = Math.round(plan.height * random.between(0.02, 0.05));
  plan.edits.push({ type: "pad", top: rows, bottom: rows });
  plan.form.bands = true;
}

/** Marks are drawn large enough to stay in Field's range of sizes afterwards. @param {Plan} plan @param {number} scale */
function resize(plan, scale) {
  const { style } = plan;
  style.lineWidth = round(Math.min(Math.max(style.lineWidth, 1.5 / scale), 6 / scale), 1);
  style.dotRadius = round(Math.max(style.dotRadius, 3 / scale), 1);
  plan.edits.push({ type: "resize", scale });
  plan.truth.resized_by = scale;
}

/** Turns the camera and every mark together. @param {Plan} plan @param {number} centreDeg */
function turnAll(plan, centreDeg) {
  reshape(plan, (core) => {
    core.bohDeg = core.bohDeg.map((deg) => deg + centreDeg - core.centreDeg);
    turnCamera(core, centreDeg);
  });
}

/** @param {Plan} plan @param {number} scale */
function addHub(plan, scale) {
  const height = Math.round(plan.height * scale);
  plan.hub = { width: Math.round((height * 9) / 16), height, format: plan.limits.format ?? "png" };
}
