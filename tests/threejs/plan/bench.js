// What a real core has on it before Field draws, and what happens to its capture on the way to us.
import { MathUtils } from "three";
import { LENGTH, radiusOf, round, sectionOf } from "../model/core.js";
import { addTrios, viewOf } from "./draft.js";
import { isMostlyVisible } from "./visibility.js";

/** @import { Trio } from "../model/core.js" */
/** @import { Random } from "../model/random.js" */
/** @import { Change, Plan } from "./draft.js" */

const RED_WAX = [200, 40, 50];
const OTHER_WAX = [[28, 26, 28], [40, 70, 180], [236, 234, 226]];
const YELLOW_WAX = [228, 196, 44];
/** Malachite, chrysocolla, azurite and rust. */
const MINERALS = [[28, 156, 92], [48, 182, 164], [44, 98, 204], [182, 92, 36]];
const LABEL_COLORS = ["#FFD400", "#1D4ED8", "#FF2020", "#10E040", "#FFFFFF"];
const MAX_PLACINGS = 200;

/** @param {Random} random @param {number[]} rgb */
const near = (random, rgb) => rgb.map((level) => MathUtils.clamp(level + random.integer(-14, 14), 0, 255));

/** An orientation line under each BOH. @param {Plan} plan @param {Random} random @param {number[]} [wax] */
export function addCrayon(plan, random, wax = random.chance(0.6) ? RED_WAX : random.pick(OTHER_WAX)) {
  const rgb = near(random, wax);
  const widthMm = round(random.between(0.7, 2.2), 2);
  const besideMm = plan.core.bohDeg.map((bohDeg, i) => {
    const mm = round(random.signed(0, 1), 2);
    const deg = bohDeg + MathUtils.radToDeg(mm / 10 / radiusOf(plan.core));
    addPaint(plan, random, { type: "crayon", rgb, width: widthMm / 10, deg, from: (i * LENGTH) / 2, to: ((i + 1) * LENGTH) / 2 });
    return mm;
  });
  plan.truth.crayon = { rgb, width_mm: widthMm, beside_mm: besideMm };
}

/** @type {Change} */
export const addRedCrayon = (plan, random) => addCrayon(plan, random, RED_WAX);

/** Depths, written along the core or across it. @type {Change} */
export function addWriting(plan, random) {
  for (let n = random.integer(1, 3); n > 0; n--) {
    addPaint(plan, random, {
      type: "writing",
      rgb: near(random, random.pick([YELLOW_WAX, YELLOW_WAX, RED_WAX, ...OTHER_WAX])),
      text: (plan.form.depthM + n / 10).toFixed(random.integer(1, 2)),
      at: { deg: plan.core.centreDeg + random.signed(0, 45), z: random.between(4, LENGTH - 4) },
      size: random.between(0.7, 1.4),
      turnDeg: random.pick([-90, 90, 90, 0]) + random.signed(0, 8),
    });
  }
}

/** Veins on planes of their own, and sometimes one on a logged trio's. @type {Change} */
export function addVeins(plan, random) {
  const planes = { ...plan.core, trios: [] };
  addTrios(planes, random, random.integer(3, 6));
  for (const trio of planes.trios) addVein(plan, random, trio);
  if (plan.core.trios.length > 0 && random.chance(0.5)) addVeinUnder(plan, random, random.pick(plan.core.trios));
}

/** @param {Plan} plan @param {Random} random @param {Trio} trio */
export function addVeinUnder(plan, random, trio) {
  addVein(plan, random, trio);
  plan.truth.trio_on_vein = trio.id;
}

/** @param {Plan} plan @param {Random} random @param {Trio} trio */
function addVein(plan, random, trio) {
  const spotAt = sectionOf(plan.core, trio);
  const path = Array.from({ length: 61 }, (_, i) => spotAt(plan.core.centreDeg - 90 + 3 * i));
  addPaint(plan, random, { type: "vein", rgb: near(random, random.pick(MINERALS)), width: random.between(0.05, 0.18), path });
}

/** A lamp's reflection in wet core. @type {Change} */
export function addGlare(plan, random) {
  addPaint(plan, random, { type: "glare", deg: plan.core.centreDeg + random.signed(0, 25), width: random.between(0.5, 1.4) });
}

/** Crayon, and any of the rest. @type {Change} */
export function addClutter(plan, random) {
  if (random.chance(0.6)) addVeins(plan, random);
  addCrayon(plan, random);
  if (random.chance(0.6)) addWriting(plan, random);
  if (random.chance(0.4)) addGlare(plan, random);
}

/** @param {Plan} plan @param {Random} random @param {import("../page/paint.js").Shape} shape */
function addPaint(plan, random, shape) {
  (plan.paint ??= []).push({ ...shape, seed: random.seed() });
}

/** Shrinks a full-size capture, marks and all, and compresses it hard. @type {Change} */
export function passThroughCdn(plan, random) {
  plan.height = Math.max(plan.height, 1280);
  const scale = random.integer(640, 1024) / plan.height;
  plan.edits.push({ type: "resize", scale });
  plan.format = "jpg";
  plan.quality = random.integer(70, 85);
  plan.truth.resized_by = round(scale, 4);
}

/** An opaque label or a table that no setting mentions. @type {Change} */
export function addUndeclaredLabel(plan, random) {
  const { width, height } = viewOf(plan);
  const [fill, ...inks] = random.shuffled(LABEL_COLORS);
  const lines = [`${plan.form.depthM} m`, `BOH1 ${plan.core.bohDeg[0]}°`, `BOH2 ${plan.core.bohDeg[1]}°`, `Box ${random.integer(1, 90)}`];
  const isTable = random.chance(0.5);
  const rows = lines.slice(0, isTable ? 4 : 1).map((text, row) => ({ text, color: inks[row] }));
  for (let attempt = 0; attempt < MAX_PLACINGS; attempt++) {
    const across = width * random.between(0.5, 0.95);
    const down = height * (isTable ? random.between(0.07, 0.12) : random.between(0.02, 0.04));
    const rect = [random.between(0, width - across), random.between(0, height - down), across, down].map(Math.round);
    plan.caption = { rect, fill: isTable ? "#101014" : fill, rows };
    plan.truth.covered = rect;
    if (isMostlyVisible(plan)) return;
  }
  throw new Error("no place for a label leaves every mark in sight; try fewer trios");
}
