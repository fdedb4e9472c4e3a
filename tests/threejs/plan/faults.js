// Things that go wrong, each with the cause that Boresight should name.
import { MathUtils } from "three";
import { LENGTH, positionOf, radiusOf, round, sectionOf } from "../model/core.js";
import { addVeinUnder } from "./bench.js";
import { addTrios, draftRock, viewOf } from "./draft.js";

/** @import { Core, Spot, Trio } from "../model/core.js" */
/** @import { Random } from "../model/random.js" */
/** @import { Change, Plan } from "./draft.js" */
/**
 * @typedef {"own-texture" | "hub-screenshot" | "unwrap" | "red-crayon" | "bench" | "cdn" | "other-app"} Scene
 * @typedef {{ cause?: string, on?: Scene, apply: Change }} Fault `on` is the good capture that it spoils. With no `cause`, `apply` sets the plan's.
 */

/** @type {Record<string, Fault>} */
const BASIC = {
  "boh-2px": { cause: "boh-angle", apply: (plan, random) => nudgeBoh(plan, random, random.signed(2.05, 2.8)) },
  "boh-far": { cause: "boh-angle", apply: (plan, random) => nudgeBoh(plan, random, random.signed(0.005, 0.018) * plan.height) },
  "boh-swapped": { cause: "boh-swapped", apply: (plan) => void (plan.habits.boh1Upper = true) },
  diameter: { cause: "diameter", apply: ({ core, claim }) => void (claim.diameter = core.diameter === "H" ? "N" : "H") },
  fov: {
    cause: "fov",
    apply({ core, claim }, random) {
      claim.fov = round(core.fov + (core.fov < 57.5 ? 1 : -1) * random.between(12, 26), 2);
    },
  },
  "arc-centre": { cause: "arc-centre", apply: ({ claim }, random) => void (claim.centreDeg += random.signed(3, 10)) },
  "arc-width": { cause: "arc-width", apply: ({ claim }, random) => void (claim.arcDeg = round(random.between(95, 125), 1)) },
  "bands-undeclared": {
    cause: "black-bands",
    apply(plan, random) {
      const rows = Math.round(plan.height * random.pick([1 / 30, random.between(0.02, 0.05)]));
      plan.edits.push({ type: "pad", top: rows, bottom: rows });
      plan.truth.band_px = rows;
    },
  },
  "bands-declared-but-absent": {
    cause: "black-bands",
    apply(plan, random) {
      plan.form.bands = true;
      plan.form.screenHeight = plan.height - 2 * Math.round(plan.height * random.between(0.02, 0.045));
    },
  },
  "axial-crop": {
    cause: "axial-crop",
    apply(plan, random) {
      const cuts = [random.between(0.008, 0.03), random.pick([0, random.between(0.004, 0.02)])];
      const [top, bottom] = random.shuffled(cuts).map((share) => Math.round(share * plan.height));
      plan.edits.push({ type: "pad", top: -top, bottom: -bottom });
      plan.truth.span_cm = [bottom, plan.height - top].map((rows) => round((LENGTH * rows) / plan.height, 3));
    },
  },
  flipped: { cause: "flipped", apply: (plan) => void plan.edits.push({ type: "flip" }) },
  mirrored: { cause: "mirrored", apply: (plan) => void plan.edits.push({ type: "mirror" }) },
  rotated: {
    cause: "rotated",
    apply(plan, random) {
      const clockwiseDeg = random.pick([90, 180, 270]);
      plan.edits.push({ type: "rotate", clockwiseDeg });
      plan.truth.rotated_clockwise_deg = clockwiseDeg;
    },
  },
  "trio-moved": { cause: "trio-moved", apply: movePoint },
  "trio-not-in-record": { cause: "trio-not-in-record", apply: (plan, random) => addLoneTrio(plan, plan.core, random) },
  "trio-not-in-capture": { cause: "trio-not-in-capture", apply: (plan, random) => addLoneTrio(plan, plan.claim, random) },
  "unwrap-as-photo": { cause: "projection", on: "unwrap", apply: (plan) => void delete plan.settings.projection },
  "photo-as-unwrap": { cause: "projection", apply: (plan) => void (plan.settings.projection = "unwrap") },
  "texture-shifted": {
    cause: "texture-misplaced",
    on: "own-texture",
    apply(plan, random) {
      const cm = (random.signed(3, 12) * LENGTH) / plan.height;
      const around = { shiftDeg: round(MathUtils.radToDeg(cm / radiusOf(plan.core)), 3) };
      Object.assign(plan.texture ?? {}, random.chance(0.6) ? { shiftCm: round(cm, 4) } : around);
    },
  },
  "texture-stretched": {
    cause: "texture-misplaced",
    on: "own-texture",
    apply: (plan, random) => void Object.assign(plan.texture ?? {}, { stretch: round(1 + random.signed(0.01, 0.04), 4) }),
  },
  "texture-of-another-core": {
    cause: "texture-different",
    on: "own-texture",
    apply(plan, random) {
      const others = plan.limits.photos?.filter((photo) => photo !== plan.rock.photo);
      Object.assign(plan.texture ?? {}, { rock: draftRock(random, { photos: others?.length ? others : undefined }) });
    },
  },
  "hub-linear-uv": { cause: "hub-linear-uv", on: "hub-screenshot", apply: (plan) => void Object.assign(plan.hub ?? {}, { fault: "linear-uv" }) },
  "hub-assumes-32cm": {
    cause: "hub-axial-scale",
    on: "hub-screenshot",
    apply: (plan) => void Object.assign(plan.hub ?? {}, { fault: "assumes-32cm" }),
  },
  "hub-other": { on: "hub-screenshot", apply: misreadOneMark },
  "hub-near-miss": { on: "hub-screenshot", apply: nudgeHubMark },
  "point-slid": { cause: "trio-moved", apply: slidePoint },
};

/** @type {Record<string, Fault>} */
export const FAULTS = {
  ...BASIC,
  "boh-2px-on-crayon": { ...BASIC["boh-2px"], on: "red-crayon" },
  "boh-far-on-crayon": { ...BASIC["boh-far"], on: "red-crayon" },
  "trio-moved-on-bench": { ...BASIC["trio-moved"], on: "bench" },
  "trio-not-in-record-on-bench": { ...BASIC["trio-not-in-record"], on: "bench" },
  "trio-not-in-capture-on-bench": {
    cause: "trio-not-in-capture",
    on: "bench",
    apply(plan, random) {
      addLoneTrio(plan, plan.claim, random);
      if (random.chance(0.5)) addVeinUnder(plan, random, plan.claim.trios[plan.claim.trios.length - 1]);
    },
  },
  "trio-not-in-record-from-cdn": { ...BASIC["trio-not-in-record"], on: "cdn" },
  "boh-2px-in-app": { ...BASIC["boh-2px"], on: "other-app" },
  "trio-moved-in-app": { ...BASIC["trio-moved"], on: "other-app" },
  "trio-not-in-record-in-app": { ...BASIC["trio-not-in-record"], on: "other-app" },
};

/** Moves one recorded BOH so that it lands `px` to the right of the true one. @param {Plan} plan @param {Random} random @param {number} px */
export function nudgeBoh(plan, random, px) {
  const index = random.integer(0, 1);
  const view = viewOf(plan);
  const trueDeg = plan.core.bohDeg[index];
  const column = (/** @type {number} */ deg) => view.project({ deg, z: 0 }, plan.habits.bohLift).x;
  const offset = (/** @type {number} */ deg) => column(deg) - column(trueDeg);
  let deg = trueDeg + 1;
  for (let step = 0; step < 5; step++) deg = trueDeg + ((deg - trueDeg) * px) / offset(deg);
  plan.claim.bohDeg[index] = deg = round(deg, 3);
  plan.offsetPx = { boh1: 0, boh2: 0, [`boh${index + 1}`]: round(Math.abs(offset(deg)), 3) };
}

/** @type {Change} */
function movePoint(plan, random) {
  misplacePoint(plan, random, (spot) => {
    spot.z += random.signed(0.15, 0.6);
    if (random.chance(0.4)) spot.deg += random.signed(2, 6);
  });
}

/** Moves a point along its own ellipse, so that only its dot shows the fault. @type {Change} */
function slidePoint(plan, random) {
  misplacePoint(plan, random, (spot, trio) => {
    const view = viewOf(plan);
    const spotAt = sectionOf(plan.core, trio);
    const from = view.project(spot);
    const slid = () => Math.hypot(view.project(spot).x - from.x, view.project(spot).y - from.y);
    const px = random.between(3, 8);
    const step = random.pick([-0.01, 0.01]);
    while (view.shows(spot.deg + step) && slid() < px) Object.assign(spot, spotAt(spot.deg + step));
    plan.truth.slid_px = round(slid(), 1);
  });
}

/** Changes one point of the record. @param {Plan} plan @param {Random} random @param {(spot: Spot, trueTrio: Trio) => void} move */
function misplacePoint(plan, random, move) {
  const { core, claim } = plan;
  if (core.trios.length === 0) throw new Error("moving a point needs at least one trio");
  const [trio, index] = [random.integer(0, core.trios.length - 1), random.integer(0, 2)];
  const spot = claim.trios[trio].points[index];
  move(spot, core.trios[trio]);
  const xyz = (/** @type {Spot} */ at) => positionOf(core, at).toArray().map((value) => round(value, 4));
  plan.truth.moved = { trio: core.trios[trio].id, index, xyz_cm: xyz(core.trios[trio].points[index]), recorded_xyz_cm: xyz(spot) };
}

/** @param {Plan} plan @param {Core} side @param {Random} random */
function addLoneTrio(plan, side, random) {
  addTrios(side, random, 1);
  plan.truth.lone_trio = side.trios.at(-1)?.id;
}

/** @type {Change} */
function misreadOneMark(plan, random) {
  const misread = structuredClone(plan.claim);
  if (misread.trios.length > 0 && random.chance(0.5)) {
    const trio = random.pick(misread.trios);
    const cm = random.signed(0.3, 0.8);
    for (const spot of trio.points) spot.z += cm;
    plan.truth.hub_wrong_mark = trio.id;
    plan.cause = "hub-trio-moved";
  } else {
    const index = random.integer(0, 1);
    misread.bohDeg[index] += random.signed(5, 12);
    plan.truth.hub_wrong_mark = `boh${index + 1}`;
    plan.cause = "hub-boh-angle";
  }
  Object.assign(plan.hub ?? {}, { misread });
}

/** Hub draws one line only a few pixels beside the one burned into its texture. @type {Change} */
function nudgeHubMark(plan, random) {
  const misread = structuredClone(plan.claim);
  const px = random.signed(5, 16);
  const cm = (px * LENGTH) / plan.height;
  if (misread.trios.length > 0 && random.chance(0.5)) {
    const trio = random.pick(misread.trios);
    for (const spot of trio.points) spot.z += cm;
    plan.truth.hub_wrong_mark = trio.id;
    plan.cause = "hub-trio-moved";
  } else {
    const index = random.integer(0, 1);
    misread.bohDeg[index] += MathUtils.radToDeg(cm / radiusOf(misread));
    plan.truth.hub_wrong_mark = `boh${index + 1}`;
    plan.cause = "hub-boh-angle";
  }
  plan.truth.hub_wrong_px = round(Math.abs(px), 1);
  Object.assign(plan.hub ?? {}, { misread });
}
