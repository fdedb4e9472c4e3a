// Captures from another app: a whole screen with a fixed camera, a ruler, lifted lines and a table of results.
// Everything here is placed in the upright frame. A turned screen is rotated last, with its text drawn upside down first.
import { MathUtils } from "three";
import { LENGTH, radiusOf, round } from "../model/core.js";
import { RULER_CM, RULER_SPAN_MM, traceRuler } from "../model/marks.js";
import { TRIO_COLORS, addTrios, reshape, viewOf } from "./draft.js";
import { isMostlyVisible } from "./visibility.js";

/** @import { Ticks } from "../model/marks.js" */
/** @import { Random } from "../model/random.js" */
/** @import { Lift } from "../model/view.js" */
/** @import { Caption } from "../page/canvas.js" */
/** @import { Plan } from "./draft.js" */
/**
 * @typedef {object} Screen What all captures from one device have in common.
 * @property {number} height In pixels.
 * @property {number} aspect Width over height.
 * @property {number} fov
 * @property {number} fill The length of an H core over the frame's height.
 * @property {Ticks} ticks
 * @property {number} lineWidth
 * @property {string} backdrop
 * @property {boolean} [turned] By 180°.
 * @property {number[]} [centre] Where the core's middle lies, as shares of the frame.
 * @property {number[]} [rulerSpanMm]
 * @property {boolean} [labelsInside] On the core's side of the ruler.
 * @property {number} [bohLiftMm]
 * @property {number} [trioLiftMm]
 * @property {Lift["direction"]} [liftDirection]
 * @property {{ end: "top" | "bottom", inset: number, across: number }} [table] `inset` is its distance from that end, as a
 *   share of the height. `across` runs from 0 at the left edge to 1 at the right.
 */

/** The table's sizes, as shares of the frame's height. */
const TABLE = { margin: 0.02, row: 0.024, width: 0.36 };
const HEAD_ROWS = 4;
const MAX_TRIO_ROWS = 3;
const LABEL = { width: 42, height: 14, gap: 8 };
const STRUCTURES = ["Vein", "Joint", "Bedding", "Fault", "Contact", "Foliation"];
const MAX_DRAFTS = 2000;

/** @satisfies {Record<string, Screen>} */
export const SCREENS = {
  ruler: {
    height: 900, aspect: 0.5, fov: 80, fill: 0.62, lineWidth: 3, backdrop: "#000000",
    turned: true, ticks: "ruler-left", bohLiftMm: 1, liftDirection: "camera", table: { end: "bottom", inset: 0.1, across: 1 },
  },
  overflowing: {
    height: 720, aspect: 16 / 9, fov: 52, fill: 1.15, lineWidth: 3, backdrop: "#000000",
    ticks: "ruler-right", rulerSpanMm: [-2, 5], labelsInside: true, table: { end: "top", inset: 0.02, across: 1 },
  },
  "off-centre": {
    height: 800, aspect: 0.75, fov: 64, fill: 0.8, lineWidth: 2.5, backdrop: "#3C4046",
    ticks: "none", centre: [0.36, 0.55], bohLiftMm: 2, trioLiftMm: 1.5,
  },
};

/** @param {Random} random @returns {Screen} */
export function draftScreen(random) {
  for (;;) {
    const from = random.integer(-3, 6);
    /** @type {Screen} */
    const screen = {
      height: random.integer(700, 1200),
      aspect: random.pick([9 / 20, 9 / 16, 3 / 4, 4 / 3, 16 / 9]),
      fov: random.integer(45, 85),
      fill: random.chance(0.3) ? random.between(1.02, 1.25) : random.between(0.5, 0.95),
      ticks: random.pick(["ruler-left", "ruler-left", "ruler-right", "ruler-right", "across", "none"]),
      lineWidth: random.pick([2, 2.5, 3, 3]),
      backdrop: random.pick(["#000000", "#000000", "#3C4046", "#6B5F50"]),
      turned: random.chance(0.5),
      centre: random.chance(0.35) ? [round(0.5 + random.signed(0.03, 0.14), 3), round(0.5 + random.signed(0, 0.07), 3)] : undefined,
      rulerSpanMm: random.chance(0.6) ? [from, from + random.integer(5, 9)] : undefined,
      labelsInside: random.chance(0.4),
      bohLiftMm: random.chance(0.8) ? round(random.between(0.5, 2), 1) : undefined,
      trioLiftMm: random.chance(0.35) ? round(random.between(0.5, 1.5), 1) : undefined,
      liftDirection: random.pick(["outward", "camera"]),
      table: random.chance(0.85)
        ? { end: random.pick(["top", "bottom"]), inset: random.between(0.02, 0.12), across: random.pick([0, 1, random.next()]) }
        : undefined,
    };
    if (hasRoom(screen)) return screen;
  }
}

/** Whether the core fits across the frame, and most of each BOH shows beside the tallest table. @param {Screen} screen */
function hasRoom({ aspect, fill, centre: [x, y] = [0.5, 0.5], table }) {
  const reach = 0.16 * fill;
  const tableMiddle = TABLE.margin + TABLE.width / 2 + (table?.across ?? 0) * (aspect - 2 * TABLE.margin - TABLE.width);
  const overCore = Math.abs(tableMiddle - aspect * x) < TABLE.width / 2 + reach;
  const taken = (/** @type {string} */ end) => (overCore && table?.end === end ? table.inset + TABLE.row * (HEAD_ROWS + MAX_TRIO_ROWS) : 0);
  const along = Math.min(y - taken("top"), 1 - y - taken("bottom"));
  return along >= 0.62 * (fill / 2) && aspect * Math.min(x, 1 - x) >= reach;
}

/** Makes the plan a capture from this screen, and states the settings that describe it. @param {Plan} plan @param {Random} random @param {Screen} screen */
export function showOn(plan, random, screen) {
  const { fov, fill, ticks, turned = false, centre, bohLiftMm, trioLiftMm, liftDirection: direction = "outward" } = screen;
  const distance = round(radiusOf({ diameter: "H" }) + LENGTH / 2 / fill / Math.tan(MathUtils.degToRad(fov / 2)), 1);
  const rulerSpanMm = ticks.startsWith("ruler") ? (screen.rulerSpanMm ?? RULER_SPAN_MM) : undefined;
  /** @type {(mm: number | undefined) => Lift | undefined} */
  const lift = (mm) => (mm ? { mm, direction } : undefined);

  plan.height = plan.limits.height ?? screen.height;
  plan.width = Math.round(plan.height * screen.aspect);
  plan.centre = centre;
  plan.backdrop = screen.backdrop;
  plan.form.noScreenSize = true;
  plan.habits = { farSide: true, ticks, rulerSpanMm, bohLift: lift(bohLiftMm), trioLift: lift(trioLiftMm) };
  Object.assign(plan.style, { lineWidth: screen.lineWidth, dotRadius: 2, outline: "white", outlineWidth: 1, shadowBlur: 0, shadowOffset: 0, cap: "butt" });
  reshape(plan, (core) => Object.assign(core, { fov, distance, arcDeg: 180 }));
  plan.app = { turned, labels: rulerLabels(plan, screen) };
  if (turned) plan.edits.push({ type: "rotate", clockwiseDeg: 180 });

  const settings = {
    camera_distance_m: round(distance / 100, 3),
    capture_orientation: turned ? "rotated-180" : undefined,
    core_centre: centre,
    ticks: ticks === "across" ? undefined : ticks,
    ruler_span_mm: rulerSpanMm,
    boh_lift_mm: bohLiftMm,
    trio_lift_mm: trioLiftMm,
    lift_direction: bohLiftMm || trioLiftMm ? direction : undefined,
  };
  plan.settings = Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
  logTriosInSight(plan, random, screen);
}

/** Colours follow the type of structure, so trios may share one. @param {Plan} plan @param {Random} random @param {Screen} screen */
function logTriosInSight(plan, random, screen) {
  const count = plan.core.trios.length;
  const palette = random.shuffled(TRIO_COLORS).slice(0, random.integer(1, 4));
  for (let attempt = 0; attempt < MAX_DRAFTS; attempt++) {
    reshape(plan, (core) => {
      core.trios = [];
      addTrios(core, random, count);
      for (const trio of core.trios) trio.color = random.pick(palette);
    });
    // On a rare screen, the table and the ruler's labels together hide too much wherever the trios lie.
    plan.caption = attempt < MAX_DRAFTS / 2 ? resultsTable(plan, screen) : undefined;
    plan.truth.covered = plan.caption?.rect;
    if (isMostlyVisible(plan)) return;
  }
  throw new Error(`this screen cannot show ${count} trios; try fewer, or a greater height`);
}

/** @param {Plan} plan @param {Screen} screen */
function rulerLabels(plan, { ticks, labelsInside = false }) {
  const toTheLeft = (ticks === "ruler-left") !== labelsInside;
  return traceRuler(viewOf(plan), plan.habits).map(({ path }, i) => {
    const xs = path.map(({ x }) => x);
    const left = toTheLeft ? Math.min(...xs) - LABEL.gap - LABEL.width : Math.max(...xs) + LABEL.gap;
    return { text: `${RULER_CM[i]} cm`, rect: [left, path[0].y - LABEL.height / 2, LABEL.width, LABEL.height] };
  });
}

/** @param {Plan} plan @param {Screen} screen @returns {Caption | undefined} */
function resultsTable(plan, { table, turned }) {
  if (!table) return undefined;
  const { bohDeg, trios } = plan.core;
  const rows = [
    { text: "LOGGED STRUCTURES", color: "#8AB8F8" },
    { text: `Depth of the base: ${plan.form.depthM} m`, color: "#FFD21F" },
    { text: `● BOH1 at ${bohDeg[0]}°`, color: "#FF3030" },
    { text: `● BOH2 at ${bohDeg[1]}°`, color: "#20E050" },
    ...trios.slice(0, MAX_TRIO_ROWS).map(({ color, points }, i) => ({
      text: `■ ${i + 1}   ${STRUCTURES[TRIO_COLORS.indexOf(color)]}   ${points[1].z.toFixed(1)} cm`,
      color,
    })),
  ];
  const frame = viewOf(plan);
  const margin = TABLE.margin * frame.height;
  const width = Math.min(TABLE.width * frame.height, frame.width - 2 * margin);
  const height = TABLE.row * frame.height * rows.length;
  const left = MathUtils.lerp(margin, frame.width - margin - width, table.across);
  const top = table.end === "top" ? table.inset * frame.height : (1 - table.inset) * frame.height - height;
  return { rect: [left, top, width, height].map(Math.round), fill: "rgb(0 0 0 / 85%)", border: "#A0A0A0", turned, rows };
}
