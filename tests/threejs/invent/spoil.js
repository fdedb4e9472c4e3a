// Spoils the records of an invented app's good captures, each in one way. The images stay as they are.
import { LENGTH, round } from "../model/core.js";
import { RuledView } from "./ruled-view.js";

/** @import { Core, Spot } from "../model/core.js" */
/** @import { Random } from "../model/random.js" */
/** @import { Capture } from "./capture.js" */
/** @import { Rule } from "./rule.js" */
/** @typedef {{ name: string, cause: string, capture: Capture, claim: Core, truth: Record<string, unknown> }} Spoilt */

/** Each fault is a little beyond the tolerance, where a loosely learnt camera would let it pass. */
const [BOH_PX, TRIO_PX, LEAST_DIAMETER_PX] = [2.5, 4, 2.5];
/** A spot's motion is close to linear, so a few rounds of rescaling a step land within a thousandth of a pixel. */
const ROUNDS = 4;

/** @param {Rule} rule @param {Capture[]} goods @param {Random} random @returns {Spoilt[]} */
export function spoilRecords(rule, goods, random) {
  const order = random.shuffled(goods);
  const at = (/** @type {number} */ n) => order[n % order.length];
  return [
    turnBoh(rule, at(0), 0, random),
    turnBoh(rule, at(1), 1, random),
    moveTrio(rule, at(2), "trio-moved-1", [0, 1, 2], random),
    moveTrio(rule, at(3), "trio-moved-2", [random.integer(0, 2)], random),
    dropTrio(order.findLast(({ core }) => core.trios.length > 1) ?? at(4), random),
    ...order.map((capture) => swapDiameter(rule, capture)).filter(({ truth }) => truth.moved_px >= LEAST_DIAMETER_PX).slice(0, 1),
  ];
}

/** @param {Rule} rule @param {Capture} capture @param {number} index @param {Random} random @returns {Spoilt} */
function turnBoh(rule, capture, index, random) {
  const view = new RuledView(rule, capture.core, capture.frame);
  const claim = structuredClone(capture.core);
  const spot = { deg: claim.bohDeg[index], z: LENGTH * ((index === 0) === rule.boh1Upper ? 0.75 : 0.25) };
  claim.bohDeg[index] += stepFor(BOH_PX, random, (deg) => apart(view, spot, view, { ...spot, deg: spot.deg + deg }));
  return { name: `boh-angle-${index + 1}`, cause: "boh-angle", capture, claim, truth: { boh_deg: capture.core.bohDeg, moved_px: BOH_PX } };
}

/** Moves points along the axis. @param {Rule} rule @param {Capture} capture @param {string} name @param {number[]} indices @param {Random} random @returns {Spoilt} */
function moveTrio(rule, capture, name, indices, random) {
  const view = new RuledView(rule, capture.core, capture.frame);
  const claim = structuredClone(capture.core);
  const trio = random.pick(claim.trios);
  const spots = indices.map((index) => trio.points[index]);
  const cm = stepFor(TRIO_PX, random, (step) => spots.reduce((sum, spot) => sum + apart(view, spot, view, { ...spot, z: spot.z + step }), 0) / spots.length);
  for (const spot of spots) spot.z += cm;
  return { name, cause: "trio-moved", capture, claim, truth: { trio: trio.id, indices, moved_px: TRIO_PX } };
}

/** @param {Capture} capture @param {Random} random @returns {Spoilt} */
function dropTrio(capture, random) {
  const lone = random.pick(capture.core.trios);
  const claim = { ...capture.core, trios: capture.core.trios.filter((trio) => trio !== lone) };
  return { name: "trio-not-in-record-1", cause: "trio-not-in-record", capture, claim, truth: { lone_trio: lone.id } };
}

/** The FOV, the arc and the size on screen stay as captured. @param {Rule} rule @param {Capture} capture */
function swapDiameter(rule, capture) {
  const { core, frame } = capture;
  /** @type {Core} */
  const claim = { ...core, diameter: core.diameter === "H" ? "N" : "H" };
  const [drawn, claimed] = [core, claim].map((side) => new RuledView(rule, side, frame));
  const spots = [...core.trios.flatMap(({ points }) => points), ...core.bohDeg.map((deg) => ({ deg, z: LENGTH / 2 }))];
  const px = Math.max(...spots.map((spot) => apart(drawn, spot, claimed, spot)));
  return { name: "diameter-1", cause: "diameter", capture, claim, truth: { diameter: core.diameter, moved_px: round(px, 2) } };
}

/** A step of either sign that moves something by `px`. @param {number} px @param {Random} random @param {(step: number) => number} movedBy */
function stepFor(px, random, movedBy) {
  /** @type {number} */
  let step = random.pick([-1, 1]);
  for (let n = 0; n < ROUNDS; n++) step *= px / movedBy(step);
  return step;
}

/** @param {RuledView} view @param {Spot} spot @param {RuledView} otherView @param {Spot} otherSpot */
function apart(view, spot, otherView, otherSpot) {
  const [a, b] = [view.project(spot), otherView.project(otherSpot)];
  return Math.hypot(a.x - b.x, a.y - b.y);
}
