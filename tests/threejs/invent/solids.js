// Invents how an app draws its marks as objects in a three.js scene, as plain data. `page/solids.js` draws them.
import { within } from "./rule.js";

/** @import { Random } from "../model/random.js" */
/**
 * @typedef {object} Solids What such an app has beyond the sizes and colours of its look.
 * @property {number} liftMm
 * @property {"outward" | "plane" | "camera"} lift
 * @property {"line" | "tube" | "ribbon"} stroke A line is as wide in pixels everywhere. A tube is lit, and a ribbon lies flat.
 * @property {"flat" | "sprite" | "sphere" | "lit-sphere"} dot A sprite has a white edge, and shrinks with distance.
 * @property {boolean} sunk Whether the core hides what lies below its surface of a sphere.
 * @property {"hidden" | "faint" | "whole"} farHalf
 * @property {number} [discOpacity]
 * @property {boolean} levelTicks
 * @property {{ times: number, edge: boolean }} [selected] One trio of most captures is wider, and may have a white edge.
 * @property {number} lampDeg From the camera's side.
 */

const LIFT_MM = [0.15, 0.7];
const DISC_OPACITY = [0.12, 0.3];
const SELECTED_TIMES = [1.4, 1.7];
const LAMP_DEG = [-35, 35];
const ODDS = { lifted: 0.8, sunk: 0.6, disc: 0.2, levelTicks: 0.25, selected: 0.35, edge: 0.6 };

/** @param {Random} random @returns {Solids} */
export function inventSolids(random) {
  return {
    liftMm: random.chance(ODDS.lifted) ? within(random, LIFT_MM, 2) : 0,
    lift: random.pick(["outward", "plane", "plane", "camera"]),
    stroke: random.pick(["line", "line", "tube", "ribbon"]),
    dot: random.pick(["flat", "sprite", "sphere", "lit-sphere"]),
    sunk: random.chance(ODDS.sunk),
    farHalf: random.pick(["hidden", "hidden", "faint", "whole"]),
    discOpacity: random.chance(ODDS.disc) ? within(random, DISC_OPACITY, 2) : undefined,
    levelTicks: random.chance(ODDS.levelTicks),
    selected: random.chance(ODDS.selected) ? { times: within(random, SELECTED_TIMES, 2), edge: random.chance(ODDS.edge) } : undefined,
    lampDeg: within(random, LAMP_DEG, 0),
  };
}
