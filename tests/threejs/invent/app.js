// A whole invented app as plain data: its rule, its look, its phones, and its captures and faults.
import { Random } from "../model/random.js";
import { fitsOn, inventPhone, planCapture } from "./capture.js";
import { inventLook } from "./look.js";
import { inventRule } from "./rule.js";
import { inventSolids } from "./solids.js";
import { spoilRecords } from "./spoil.js";

/**
 * @typedef {object} AppLimits What a caller fixes. None of them changes the camera, the sizes or the colours that a seed gives.
 * @property {number} [learn] How many captures to learn from, at most 6.
 * @property {number} [good] How many good cases, at most 5.
 * @property {number[]} [longSidePx]
 * @property {number} [jpegQuality] In place of the look's own format.
 * @property {string[]} [photos] URLs of rock photographs.
 * @property {boolean} [solid] Draw the marks with three.js, unless the app unwraps the core.
 *
 * @typedef {ReturnType<typeof inventApp>} App
 */

/** The phone of each capture. Phones 0 and 1 are learnt with both core sizes, and phones 4 to 6 appear only in cases. */
const [LEARN_PHONES, CASE_PHONES] = [[0, 1, 2, 3, 1, 0], [4, 0, 5, 2, 6]];
const PHONE_COUNT = Math.max(...CASE_PHONES) + 1;
/** Large enough for a fault of 2.5 px to be small, and small enough to draw quickly. */
const LONG_SIDE_PX = [900, 1600];
/** The share of the captures that have a trio selected, in an app that shows one. */
const SELECTED = 0.7;

/** @param {string} seed @param {AppLimits} [limits] */
export function inventApp(seed, { learn, good, longSidePx = LONG_SIDE_PX, jpegQuality, photos, solid } = {}) {
  const randomFor = (/** @type {string} */ part) => new Random(`${seed}/${part}`);
  const phones = Array.from({ length: PHONE_COUNT }, (_, i) => inventPhone(randomFor(`phone-${i}`), longSidePx));
  const rule = inventRule(randomFor("rule"), (drawn) => phones.every((phone) => fitsOn(drawn, phone)));
  const look = inventLook(randomFor("look"));
  // An unwrap has no far side to show through the rock, and no inside to fill.
  if (rule.projection === "unwrap") Object.assign(look, { ellipse: "near-arc", fillOpacity: undefined, shading: 0 });
  else if (solid) look.solids = inventSolids(randomFor("solids"));
  if (jpegQuality) Object.assign(look, { format: "jpg", quality: jpegQuality });

  /** @type {(folder: string, indices: number[]) => import("./capture.js").Capture[]} */
  const captures = (folder, indices) =>
    indices.map((index, i) => {
      const random = randomFor(`${folder}-${i}`);
      const capture = planCapture(rule, phones[index], random, { diameter: i % 2 ? "N" : "H", trios: random.integer(1, 3), photos });
      return { ...capture, selected: random.chance(SELECTED) ? random.integer(0, capture.core.trios.length - 1) : undefined };
    });
  const goods = captures("good", CASE_PHONES.slice(0, good));
  return { seed, rule, look, phones, learn: captures("learn", LEARN_PHONES.slice(0, learn)), goods, spoilt: spoilRecords(rule, goods, randomFor("faults")) };
}
