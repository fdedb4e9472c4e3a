// Hub's screenshots as people send them: its looks, its views, and its faults.
import { MathUtils } from "three";
import { LENGTH, meanDeg, positionOf, radiusOf, round, wrapDeg } from "../model/core.js";
import { bohAngleAt, bohOffset, hubView } from "../model/hub.js";
import { Random } from "../model/random.js";
import { draft, viewOf } from "./draft.js";

/** @import { Spot } from "../model/core.js" */
/** @import { Mistake } from "../model/hub.js" */
/** @import { Pixel } from "../model/view.js" */
/** @import { HubLook } from "../page/hub.js" */
/** @import { Grade } from "../page/stage.js" */
/** @import { HubPage } from "../page/window.js" */
/** @import { HubPlan, Limits, Plan } from "./draft.js" */
/**
 * @typedef {"canvas" | "window" | "editor"} ViewKind
 * @typedef {(plan: Plan, hub: HubPlan, random: Random) => boolean} Spoil False if the fault would not show in this draft.
 * @typedef {object} HubKind
 * @property {ViewKind[]} views
 * @property {(random: Random) => Grade} [grade] By default, lit in half the cases.
 * @property {number} [spareRow] The chance that a canvas has page at its edges.
 * @property {string} [cause]
 * @property {Spoil} [spoil]
 */

const MAX_DRAFTS = 200;
const MIN_DISPLACEMENT_PX = 2;
const MAX_CORE_PX = 1600;
const MAX_EDITOR_PX = 1900;
/** How far round from the camera's side a moved mark may be. */
const MAX_TURN_DEG = 65;
const DEFAULT_FOV = 60;
const BACKDROPS = ["#000000", "#0B1633", "#1C2140", "#F6F6F3", "#E9EDF2"];
export const THEMES = [
  { page: "#0C1222", fill: "#1B2438", ink: "#D5DBE7" },
  { page: "#161616", fill: "#2A2A2C", ink: "#E4E4E4" },
  { page: "#FFFFFF", fill: "#E6E9EE", ink: "#20242C" },
];
/** @type {ViewKind[]} */
const ANY_VIEW = ["canvas", "window", "editor"];
/** @type {ViewKind[]} */
const FIXED_CAMERA = ["canvas", "window"];

/** @type {Record<string, HubKind>} */
export const HUB_KINDS = {
  "hub-lit": { views: ["canvas"], grade: draftLighting, spareRow: 0 },
  "hub-washed-out": { views: ["canvas"], grade: () => ({ washedOut: true }), spareRow: 0 },
  "hub-spare-row": { views: ["canvas"], spareRow: 1 },
  "hub-window": { views: ["window"] },
  "hub-editor": { views: ["editor"] },
  "hub-boh-2px": { views: ANY_VIEW, cause: "hub-boh-angle", spoil: (plan, hub, random) => moveBoh(plan, hub, random, random.signed(2.05, 3)) },
  "hub-boh-far": { views: ANY_VIEW, cause: "hub-boh-angle", spoil: (plan, hub, random) => moveBoh(plan, hub, random, random.signed(5, 20)) },
  "hub-boh-swapped": { views: ANY_VIEW, cause: "hub-boh-swapped", spoil: (_plan, hub) => commit(hub, { boh1Upper: true }) },
  "hub-dot-moved": { views: ANY_VIEW, cause: "hub-trio-moved", spoil: moveDot },
  "hub-default-fov": { views: FIXED_CAMERA, cause: "hub-fov", spoil: assumeFov },
  "hub-arc-recomputed": { views: ANY_VIEW, cause: "hub-arc", spoil: recomputeArc },
  "hub-wrong-diameter": {
    views: ANY_VIEW,
    cause: "hub-diameter",
    spoil: ({ core }, hub) => commit(hub, { assumed: { diameter: core.diameter === "H" ? "N" : "H" } }),
  },
  "hub-texture-flipped": {
    views: ANY_VIEW,
    cause: "hub-texture-flipped",
    spoil: (_plan, hub, random) => commit(hub, { flip: random.pick(["upside-down", "mirrored"]) }),
  },
  "hub-stretched": { views: FIXED_CAMERA, cause: "hub-aspect", spoil: stretch },
  "hub-linear-uv-in-window": {
    views: ["window", "window", "editor"],
    cause: "hub-linear-uv",
    spoil(_plan, hub) {
      hub.fault = "linear-uv";
      return true;
    },
  },
  "hub-blank": {
    views: ANY_VIEW,
    cause: "hub-blank",
    spoil(_plan, hub, random) {
      hub.drawnShare = !hub.orbit && random.chance(0.35) ? round(random.between(0.25, 0.6), 2) : 0;
      return true;
    },
  },
};

/** Drafts until the kind's fault, if it has one, shows. @param {string} name @param {Random} random @param {Limits} limits */
export function planHub(name, random, limits) {
  const kind = HUB_KINDS[name];
  const view = random.pick(kind.views);
  for (let attempt = 0; attempt < MAX_DRAFTS; attempt++) {
    const [forField, forHub, forFault] = [0, 1, 2].map(() => new Random(random.seed()));
    const plan = draft(forField, limits);
    const hub = (plan.hub = draftHub(plan, kind, view, forHub));
    if (view !== "canvas") plan.settings.hub_view = view;
    if (kind.spoil?.(plan, hub, forFault) === false) continue;
    plan.truth = { hub_view: view, ...plan.truth, ...truthOf(hub) };
    return plan;
  }
  throw new Error(`${name} moves nothing by ${MIN_DISPLACEMENT_PX} px; try a greater height`);
}

/** @param {Plan} plan @param {HubKind} kind @param {ViewKind} view @param {Random} random @returns {HubPlan} */
function draftHub(plan, { grade, spareRow = 0.2 }, view, random) {
  const corePx = Math.round(plan.height * random.between(0.6, MathUtils.clamp(MAX_CORE_PX / plan.height, 0.6, 1.25)));
  plan.truth.hub_scale = round(corePx / plan.height, 4);
  const look = draftLook(random, grade ? grade(random) : random.chance(0.5) ? draftLighting(random) : {});
  return {
    ...(view === "editor" ? draftEditor(plan, corePx, random) : { width: Math.round(corePx * random.between(0.4, 0.9)), height: corePx }),
    look,
    page: view !== "canvas" ? draftWindow(plan, look, random) : random.chance(spareRow) ? draftSpareRow(random) : undefined,
    format: plan.limits.format ?? (random.chance(0.45) ? "jpg" : "png"),
    quality: random.integer(80, 95),
  };
}

/** @param {Random} random @param {Grade} grade @returns {HubLook} */
function draftLook(random, grade) {
  return {
    backdrop: random.pick(BACKDROPS),
    bare: random.pick(["#4A4A4A", "#707070", "#8C8478"]),
    capped: random.chance(0.5),
    lineWidth: round(random.between(1.5, 4), 1),
    dotRadius: round(random.between(3, 6), 1),
    mipmaps: random.chance(0.6),
    grade,
    tonedMarks: random.chance(0.6) && grade.toneMapping !== undefined,
  };
}

/** A lamp, tone mapping, or both. @param {Random} random @returns {Grade} */
export function draftLighting(random) {
  const lamp = {
    turnDeg: random.integer(-55, 55),
    ambient: round(random.between(0.25, 0.7), 2),
    strength: round(random.between(0.35, 0.9), 2),
    falloff: round(random.signed(0, 0.25), 2),
  };
  /** @type {Grade} */
  const tone = { toneMapping: random.pick(["aces", "aces", "agx", "reinhard", "neutral"]), exposure: round(random.between(0.8, 1.25), 2) };
  return random.pick([{ lamp }, tone, { lamp, ...tone }, { lamp, ...tone }]);
}

/** @param {Plan} plan @param {number} corePx The core's length, were it seen square on. @param {Random} random */
export function draftEditor({ core }, corePx, random) {
  const lying = random.chance(0.4);
  // Above 1, the core's ends are out of the frame.
  const fill = random.chance(0.2) ? random.between(1.05, 1.3) : random.between(0.55, 0.9);
  const along = Math.round(Math.min(corePx / fill, Math.max(MAX_EDITOR_PX, corePx)));
  const across = Math.round(along * (lying ? random.between(0.7, 0.9) : random.between(0.7, 1.1)));
  const [width, height] = lying ? [along, across] : [across, along];
  const fov = round(random.between(30, lying ? 55 : 65), 1);
  const standOff = ((LENGTH / 2) * height) / corePx / Math.tan(MathUtils.degToRad(fov / 2));
  const orbit = {
    yawDeg: round(random.between(-35, 35), 1),
    pitchDeg: round(random.between(-25, 25), 1),
    rollDeg: (lying ? random.pick([-90, 90]) : 0) + (random.chance(0.25) ? random.integer(-12, 12) : 0),
    fov,
    distance: round(radiusOf(core) + standOff, 2),
    pan: random.chance(0.5) ? [0, 1].map(() => round(random.signed(0, 2), 2)) : [0, 0],
  };
  return { width, height, orbit };
}

/** @param {Plan} plan @param {{ backdrop: string }} look @param {Random} random @returns {HubPage} */
export function draftWindow({ core }, { backdrop }, random, { page, fill, ink } = random.pick(THEMES)) {
  const [left, right] = random.shuffled([random.integer(170, 380), random.chance(0.7) ? random.integer(140, 340) : random.integer(0, 40)]);
  const legend = [
    { name: "BOH1", color: "#FF0000" },
    { name: "BOH2", color: "#00FF00" },
    ...core.trios.map(({ id, color }) => ({ name: id, color })),
  ];
  return {
    margins: [left, random.integer(44, 150), right, random.integer(0, 90)],
    // On a page of its own colour, the canvas has no visible edge.
    fill: random.chance(0.25) ? backdrop : page,
    panels: { fill, ink, legend, seed: random.seed() },
  };
}

/** @param {Random} random @returns {HubPage} */
function draftSpareRow(random) {
  const [top, bottom] = random.pick([[0, 1], [0, 1], [1, 0], [1, 1], [0, 2], [2, 0]]);
  const [left, right] = random.pick([[0, 0], [0, 1], [0, 1], [1, 0], [1, 1], [0, 2]]);
  return { margins: [left, top, right, bottom], fill: random.pick(["#FFFFFF", ...THEMES.map(({ page }) => page)]) };
}

/** @param {HubPlan} hub @param {Mistake} mistake */
function commit(hub, mistake) {
  hub.mistake = mistake;
  return true;
}

/** @param {Pixel} a @param {Pixel} b */
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** Notes how far Hub is out, and says whether that is enough in both pictures. @param {Plan} plan @param {number} px @param {number} capturePx */
export function isOut({ truth }, px, capturePx) {
  Object.assign(truth, { hub_wrong_px: round(px, 3), hub_wrong_capture_px: round(capturePx, 3) });
  return Math.min(px, capturePx) >= MIN_DISPLACEMENT_PX;
}

/** @param {Plan} plan @param {HubPlan} hub @param {Random} random @param {number} px */
export function moveBoh(plan, hub, random, px) {
  const index = random.integer(0, 1);
  const view = hubView(plan.claim, hub);
  const deg = round(bohAngleAt(view, index, px), 3);
  hub.misread = structuredClone(plan.claim);
  hub.misread.bohDeg[index] = deg;
  Object.assign(plan.truth, { hub_wrong_mark: `boh${index + 1}`, hub_boh_deg: hub.misread.bohDeg });
  const facing = Math.abs(wrapDeg(deg - view.core.centreDeg)) < MAX_TURN_DEG;
  return facing && isOut(plan, bohOffset(view, index, deg), bohOffset(viewOf(plan), index, deg));
}

/** @type {Spoil} */
export function moveDot(plan, hub, random) {
  if (plan.claim.trios.length === 0) throw new Error("moving a point needs at least one trio");
  hub.misread = structuredClone(plan.claim);
  const [trio, index] = [random.pick(hub.misread.trios), random.integer(0, 2)];
  const [view, capture] = [hubView(plan.claim, hub), viewOf(plan)];
  const from = trio.points[index];
  const [px, heading] = [random.between(3, 10), random.between(0, 2 * Math.PI)];
  /** @type {(cm: number) => Spot} */
  const after = (cm) => ({ deg: from.deg + MathUtils.radToDeg((cm * Math.cos(heading)) / radiusOf(plan.core)), z: from.z + cm * Math.sin(heading) });
  let cm = 0;
  while (cm < 1 && apart(view.project(from), view.project(after(cm))) < px) cm += 0.0005;
  const to = (trio.points[index] = after(cm));

  const xyz = (/** @type {Spot} */ spot) => positionOf(plan.core, spot).toArray().map((value) => round(value, 4));
  Object.assign(plan.truth, { hub_wrong_mark: trio.id, hub_moved: { index, xyz_cm: xyz(to), recorded_xyz_cm: xyz(from) } });
  const inSight = [from, to].every((spot) => {
    const { x, y } = view.project(spot);
    return Math.abs(wrapDeg(spot.deg - view.core.centreDeg)) < MAX_TURN_DEG && Math.min(x, y, hub.width - x, hub.height - y) > 10;
  });
  return inSight && isOut(plan, apart(view.project(from), view.project(to)), apart(capture.project(from), capture.project(to)));
}

/** Measured where the dots and the BOHs' ends move most. @type {Spoil} */
function assumeFov(plan, hub) {
  const { claim } = plan;
  const due = hubView(claim, hub);
  commit(hub, { assumed: { fov: DEFAULT_FOV } });
  const drawn = hubView(claim, hub);
  const spots = [...claim.trios.flatMap(({ points }) => points), ...claim.bohDeg.map((deg, i) => ({ deg, z: i * LENGTH }))];
  const px = Math.max(...spots.map((spot) => apart(due.project(spot), drawn.project(spot))));
  return isOut(plan, px, (px * plan.height) / hub.height);
}

/** @type {Spoil} */
export function recomputeArc(plan, hub) {
  const { claim } = plan;
  const arcCentreDeg = round(meanDeg(claim.bohDeg), 3);
  const [px, capturePx] = [hubView(claim, hub), viewOf(plan)].map((view) =>
    apart(view.project({ deg: claim.centreDeg, z: LENGTH / 2 }), view.project({ deg: arcCentreDeg, z: LENGTH / 2 })),
  );
  return commit(hub, { arcCentreDeg }) && isOut(plan, px, capturePx);
}

/** Stays short of the ratio of H to N, which would look like the other diameter. @type {Spoil} */
function stretch(plan, hub, random) {
  const factor = round(random.between(1.04, 1.22) ** random.pick([-1, 1]), 3);
  const capturePx = (Math.abs(factor - 1) * viewOf(plan).width) / 2;
  return commit(hub, { stretch: factor }) && isOut(plan, (capturePx * hub.height) / plan.height, capturePx);
}

/** @param {HubPlan} hub */
export function truthOf({ width, height, page, orbit, mistake, drawnShare, look, format, quality }) {
  return {
    hub_canvas: [page?.margins[0] ?? 0, page?.margins[1] ?? 0, width, height],
    hub_camera: orbit && {
      yaw_deg: orbit.yawDeg,
      pitch_deg: orbit.pitchDeg,
      roll_deg: orbit.rollDeg,
      fov_deg: orbit.fov,
      distance_cm: orbit.distance,
      pan_cm: orbit.pan,
      orthographic: orbit.orthographic,
    },
    hub_fov_deg: mistake?.assumed?.fov,
    hub_diameter: mistake?.assumed?.diameter,
    hub_arc_centre_deg: mistake?.arcCentreDeg,
    hub_flip: mistake?.flip,
    hub_stretch: mistake?.stretch,
    hub_drawn_share: drawnShare,
    hub_style: look && {
      backdrop: look.backdrop,
      line_width_px: look.lineWidth,
      dot_radius_px: look.dotRadius,
      lit: look.grade.lamp !== undefined,
      tone_mapping: look.grade.toneMapping,
      toned_marks: look.tonedMarks,
      washed_out: look.grade.washedOut,
      mipmaps: look.mipmaps,
      format,
      quality: format === "png" ? undefined : quality,
    },
  };
}
