// A plan is plain data that says everything about one case. A draft is a random plan with nothing wrong.
import { MathUtils } from "three";
import { radiusOf, round } from "../model/core.js";
import { View, screenSize } from "../model/view.js";

/** @import { Core } from "../model/core.js" */
/** @import { Edit } from "../model/edit.js" */
/** @import { Mistake, Orbit } from "../model/hub.js" */
/** @import { Habits, Layer } from "../model/marks.js" */
/** @import { Random } from "../model/random.js" */
/** @import { Form } from "../model/record.js" */
/** @import { Projection } from "../model/view.js" */
/** @import { AppLook } from "../page/app.js" */
/** @import { Caption, Style } from "../page/canvas.js" */
/** @import { HubLook } from "../page/hub.js" */
/** @import { HubScene } from "../page/hub-scene.js" */
/** @import { Paint } from "../page/paint.js" */
/** @import { Rock } from "../page/rock.js" */
/** @import { HubPage } from "../page/window.js" */
/**
 * @typedef {"png" | "jpg" | "webp"} Format
 * @typedef {{ shiftDeg: number, shiftCm: number, stretch: number, rock?: Rock }} TexturePlan
 *
 * @typedef {object} HubPlan
 * @property {number} width Of the canvas.
 * @property {number} height
 * @property {Format} format
 * @property {number} [quality]
 * @property {HubLook} [look]
 * @property {HubScene} [scene] In place of `look`, for a Hub whose marks are solids.
 * @property {Orbit} [orbit]
 * @property {HubPage} [page]
 * @property {string} [fault]
 * @property {Mistake} [mistake]
 * @property {Core} [misread]
 * @property {number} [drawnShare] How much of the canvas, from the top, was drawn in time.
 *
 * @typedef {object} Limits What a caller fixes instead of leaving it to chance.
 * @property {number} [height]
 * @property {number} [trios]
 * @property {Format} [format]
 * @property {number} [maxLineWidth]
 * @property {string[]} [photos] URLs of rock photographs.
 *
 * @typedef {object} Plan
 * @property {Limits} limits
 * @property {Core} core What Field photographs.
 * @property {Core} claim What the record says.
 * @property {Form} form
 * @property {Projection} projection
 * @property {number} height
 * @property {number} [width] By default the core's own.
 * @property {number[]} [centre] Where the core's middle lies, as shares of the frame.
 * @property {string} backdrop
 * @property {Rock} rock
 * @property {Paint[]} [paint] On the rock, bottom layer first.
 * @property {number} shading
 * @property {boolean} marked
 * @property {Habits} habits
 * @property {Style} style
 * @property {Caption} [caption]
 * @property {AppLook} [app]
 * @property {Edit[]} edits
 * @property {Format} format
 * @property {number} quality
 * @property {TexturePlan} [texture]
 * @property {HubPlan} [hub]
 * @property {Record<string, unknown>} settings Those under which Boresight should read the case.
 * @property {Record<string, number>} [offsetPx] The true offsets of the BOHs.
 * @property {string} [cause] Where the kind alone does not decide it.
 * @property {Record<string, unknown>} truth Facts about the fault.
 *
 * @typedef {(plan: Plan, random: Random) => void} Change
 */

export const TRIO_COLORS = ["#3B82F6", "#10B981", "#F59E0B", "#EF4444", "#8B5CF6", "#EC4899"];
/** @type {Rock["look"][]} */
const LOOKS = ["pale-speckled", "dark-banded", "orange-cross-bedded", "olive-cracked", "veined", "vuggy"];
/** @type {Layer[]} */
const LAYERS = ["boh", "tick", "ellipse", "dot"];

/** @param {Random} random @param {Limits} limits @returns {Plan} */
export function draft(random, limits) {
  /** @type {Core} */
  const core = {
    diameter: random.pick(["H", "H", "N"]),
    fov: round(random.between(42, 73), 2),
    centreDeg: 90,
    bohDeg: [0, 1].map(() => round(random.between(70, 110), 1)),
    trios: [],
  };
  addTrios(core, random, limits.trios ?? random.integer(1, 3));
  return {
    limits,
    core,
    claim: structuredClone(core),
    form: { depthM: round(random.between(5, 400), 2) },
    projection: "perspective",
    height: limits.height ?? random.pick([1280, 1600, 1920]),
    backdrop: "#000000",
    rock: draftRock(random, limits),
    shading: random.pick([0, 0.15, 0.3]),
    marked: true,
    habits: {},
    style: draftStyle(random, limits),
    edits: [],
    format: limits.format ?? (random.chance(0.08) ? "webp" : random.pick(["png", "jpg"])),
    quality: random.integer(80, 96),
    settings: {},
    truth: {},
  };
}

/** @param {Random} random @param {Limits} limits @returns {Rock} */
export function draftRock(random, { photos }) {
  return { look: random.pick(LOOKS), seed: random.seed(), photo: photos && random.pick(photos) };
}

/** @param {Random} random @param {Limits} limits @returns {Style} */
function draftStyle(random, { maxLineWidth = 6 }) {
  const lineWidth = round(random.between(1.5, maxLineWidth), 1);
  const shadow = random.chance(0.65);
  return {
    lineWidth,
    dotRadius: round(MathUtils.clamp(lineWidth + random.between(1, 3), 3, 7), 1),
    outline: random.chance(0.7) ? "white" : random.pick(["dark", "none"]),
    shadowBlur: shadow ? random.integer(2, 4) : 0,
    shadowOffset: shadow && random.chance(0.2) ? 1 : 0,
    cap: random.pick(["butt", "butt", "round"]),
    order: random.chance(0.6) ? LAYERS : random.shuffled(LAYERS),
  };
}

/** Adds trios on random planes, spread along the core. @param {Core} core @param {Random} random @param {number} count */
export function addTrios(core, random, count) {
  for (let n = 0; n < count; n++) {
    const middle = 5 + (20 * (n + random.next())) / count;
    const rise = radiusOf(core) * Math.tan(MathUtils.degToRad(random.between(5, 52)));
    const steepestDeg = random.between(0, 360);
    const points = [random.between(-62, -28), random.between(-12, 12), random.between(28, 62)].map((turn) => {
      const deg = core.centreDeg + turn;
      return { deg, z: middle + rise * Math.cos(MathUtils.degToRad(deg - steepestDeg)) };
    });
    const index = core.trios.length;
    core.trios.push({ id: `trio-${index + 1}`, color: TRIO_COLORS[index % TRIO_COLORS.length], points });
  }
}

/** Changes the core and its record alike. @param {Plan} plan @param {(core: Core) => void} change */
export function reshape(plan, change) {
  change(plan.core);
  plan.claim = structuredClone(plan.core);
}

/** Moves the camera to another side, and the trios with it. @param {Core} core @param {number} centreDeg */
export function turnCamera(core, centreDeg) {
  for (const spot of core.trios.flatMap((trio) => trio.points)) spot.deg += centreDeg - core.centreDeg;
  core.centreDeg = centreDeg;
}

/** Field's view, before any edit. @param {Plan} plan */
export function viewOf({ core, projection, width, height, centre }) {
  return new View(core, projection, width ?? screenSize(core, projection, height).width, height, centre);
}
