// The faults of an invented Hub.
import { MathUtils } from "three";
import { LENGTH, radiusOf, round } from "../model/core.js";
import { hubView } from "../model/hub.js";
import { labelsOf } from "../model/labels.js";
import { loopOf, tilted } from "../model/solids.js";
import { isOut, moveBoh, moveDot, recomputeArc } from "../plan/hub.js";

/** @import { Vector3 } from "three" */
/** @import { View } from "../model/view.js" */
/** @import { Spoil } from "../plan/hub.js" */

const BOH_OFF_PX = 2.5;
/** A disc's edge is faint, so it must move further than a line. */
const MIN_DISC_OFF_PX = 5;
/** How far a moved dot must reach beyond the one that Field burned in. */
const MIN_DOT_SHOWN_PX = 2;

/** @type {Record<string, { cause: string, spoil: Spoil }>} */
export const SCENE_FAULTS = {
  "hub-boh-angle": {
    cause: "hub-boh-angle",
    // The pixels are those of the coarser picture, as the tolerance's are.
    spoil: (plan, hub, random) => moveBoh(plan, hub, random, random.pick([-1, 1]) * BOH_OFF_PX * Math.max(1, Number(plan.truth.hub_scale))),
  },
  "hub-trio-moved": { cause: "hub-trio-moved", spoil: moveDotInSight },
  "hub-disc-moved": { cause: "hub-trio-moved", spoil: tiltDisc },
  "hub-linear-uv": { cause: "hub-linear-uv", spoil: mapTexture("linear-uv") },
  "hub-axial-scale": { cause: "hub-axial-scale", spoil: mapTexture("assumes-32cm") },
  "hub-arc": { cause: "hub-arc", spoil: recomputeArc },
};

/** @param {string} fault @returns {Spoil} */
function mapTexture(fault) {
  return (_plan, hub) => {
    hub.fault = fault;
    return true;
  };
}

/** Moves a point so that neither a label nor Field's dot hides it. @type {Spoil} */
function moveDotInSight(plan, hub, random) {
  if (!moveDot(plan, hub, random) || !hub.misread || !hub.scene) return false;
  const { dot, labels, pixelRatio } = hub.scene.look;
  const scale = Number(plan.truth.hub_scale);
  const radiusPx = (dot.radiusMm / 10 / LENGTH) * plan.height * scale;
  const view = hubView(plan.claim, hub);
  const rects = labels ? labelsOf(view, hub.misread, labels.height * pixelRatio).map(({ rect }) => rect) : [];
  const dots = hub.misread.trios.filter(({ id }) => id === plan.truth.hub_wrong_mark).flatMap(({ points }) => points.map((spot) => view.project(spot)));
  const covered = dots.some(({ x, y }) =>
    rects.some(([left, top, width, height]) => x > left - radiusPx && x < left + width + radiusPx && y > top - radiusPx && y < top + height + radiusPx),
  );
  return !covered && Number(plan.truth.hub_wrong_px) + radiusPx - plan.style.dotRadius * scale >= MIN_DOT_SHOWN_PX;
}

/** Tilts one disc about its middle, and leaves its ellipse and dots alone. @type {Spoil} */
function tiltDisc(plan, hub, random) {
  const { claim } = plan;
  if (!hub.scene?.look.disc) throw new Error("tilting a disc needs a Hub that draws discs");
  const { width } = hub.scene.look.disc;
  const trio = random.pick(claim.trios);
  const riseCm = round(radiusOf(claim) * Math.tan(MathUtils.degToRad(random.between(8, 20))), 3);
  const towardDeg = random.integer(0, 359);
  const wrong = tilted(trio, { riseCm, towardDeg });
  hub.scene.discTrios = claim.trios.map((each) => (each === trio ? wrong : each));
  Object.assign(plan.truth, { hub_wrong_mark: trio.id, hub_disc_tilt: { rise_cm: riseCm, toward_deg: towardDeg } });

  const [due, drawn] = [trio, wrong].map((each) => loopOf(claim, each, width));
  const px = rimOffset(hubView(claim, hub), due, drawn);
  return px >= MIN_DISC_OFF_PX && isOut(plan, px, px / Number(plan.truth.hub_scale));
}

/** How far the near half of the drawn rim gets from the due one, in pixels within the frame. @param {View} view @param {Vector3[]} due @param {Vector3[]} drawn */
function rimOffset({ camera, width, height }, due, drawn) {
  /** @param {Vector3} point */
  const fromCentre = (point) => point.clone().project(camera).multiply({ x: width / 2, y: height / 2, z: 0 });
  const duePixels = due.map(fromCentre);
  const seen = drawn
    .filter(({ x, y }) => x * camera.position.x + y * camera.position.y > 0)
    .map(fromCentre)
    .filter(({ x, y }) => Math.abs(x) < width / 2 && Math.abs(y) < height / 2);
  return Math.max(0, ...seen.map((pixel) => Math.min(...duePixels.map((other) => other.distanceTo(pixel)))));
}
