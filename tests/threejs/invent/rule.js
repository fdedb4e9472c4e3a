// Invents an app's camera as plain data. `ruled-view.js` carries the rule out.
// Everything is stated in the upright frame: 0 cm at the bottom, and theta growing to the right.
import { round } from "../model/core.js";

/** @import { Random } from "../model/random.js" */
/**
 * @typedef {{ kind: "fill", of: "surface" | "axis", share: number }
 *   | { kind: "fixed", cm: number }
 *   | { kind: "zoom", of: "surface" | "axis" }} Distance From the camera to the core's middle. With `fill`, the 30 cm of the
 *   near surface or of the axis take a share of the view along the core. With `zoom`, they subtend the record's FOV.
 * @typedef {{ kind: "fov", spans: "along" | "across" }
 *   | { kind: "share", share: number }
 *   | { kind: "recorded-length" }
 *   | { kind: "box" }} Scale What sets the core's size: the record's FOV, which spans the frame along or across the core;
 *   a share of the frame that the core's box takes; that box's length in the record; or a framing that fits the box.
 * @typedef {{ kind: "screen" }
 *   | { kind: "off-centre", share: number[], px: number[] }
 *   | { kind: "bands", share: number }
 *   | { kind: "crop", marginShare: number, marginPx: number }
 *   | { kind: "stretch" }} Framing An offset is right and down. A band's share is of the image, at each end. A margin's
 *   share is of the box, on each side.
 *
 * @typedef {object} Rule
 * @property {"perspective" | "orthographic" | "unwrap"} projection
 * @property {number} [spanDeg] Of an unwrap that does not cover the recorded arc.
 * @property {Distance} distance For an unwrap, it gives only the recorded arc. An orthographic picture ignores it.
 * @property {Scale} scale
 * @property {Framing} framing
 * @property {number} rollDeg Turns the picture clockwise.
 * @property {number} tiltDeg Swings the camera about the core's middle, towards the 30 cm end.
 * @property {boolean} mirrored Left to right, before the turn.
 * @property {0 | 90 | 180 | 270} turnDeg Clockwise, last of all.
 * @property {boolean} boh1Upper
 * @property {"image-pixels" | "screen-pixels" | "layout-points"} screenSizeIn The unit of `cylinderScreen*Px`.
 * @property {"centimetres" | "metres"} pointsIn
 */

/** How often each choice is made. Perspective is the platform's own, and the rest are common enough to turn up in 30 apps. */
const ODDS = { orthographic: 0.15, unwrap: 0.13, fixedSpan: 0.5, acrossFov: 0.3, unusedFov: 0.35, roll: 0.12, tilt: 0.12, points: 0.3, metres: 0.35 };
/** Roll and tilt are large enough to move a mark by pixels, and small enough to pass for a slip. */
const [ROLL_DEG, TILT_DEG] = [[0.5, 3], [2, 8]];
/** The core fills most of the frame, as an app that is about the core would have it. */
const FILL = [0.7, 1];
/** From the nearest that fits the core in a phone's view to about an arm's length. */
const FIXED_CM = [34, 50];
/** Every span shows all of the dots, which lie within 62° of the front. */
const SPANS_DEG = [150, 160, 180, 180, 200, 240, 360];
/** Offsets, bands and margins are well above the tolerance, and leave room for the core. */
const OFFSET = { across: [0.03, 0.15], along: [0.01, 0.07], px: [8, 60] };
const BAND_SHARE = [0.03, 0.12];
const MARGIN = { share: [0.01, 0.08], px: [4, 40] };

/** The kinds are drawn once, and the numbers again until the rule `fits`. @param {Random} random @param {(rule: Rule) => boolean} fits */
export function inventRule(random, fits) {
  const kinds = drawKinds(random);
  for (;;) {
    const rule = drawNumbers(kinds, random);
    if (fits(rule)) return rule;
  }
}

/** @param {Random} random */
function drawKinds(random) {
  const lot = random.next();
  /** @type {Rule["projection"]} */
  const projection = lot < ODDS.unwrap ? "unwrap" : lot < ODDS.unwrap + ODDS.orthographic ? "orthographic" : "perspective";
  const flat = projection === "unwrap";
  const framing = random.pick(flat ? ["stretch", "stretch", "crop", "bands"] : ["screen", "screen", "crop", "crop", "stretch", "off-centre", "bands"]);
  const distance = projection === "perspective" ? random.pick(["fill", "fill", "fixed", "zoom"]) : "fill";
  /** @type {Scale["kind"]} */
  let scale = "fov";
  if (flat || framing === "crop" || framing === "stretch") scale = "box";
  else if (distance === "zoom") scale = "recorded-length";
  else if (projection === "orthographic" || (distance === "fixed" && random.chance(ODDS.unusedFov))) scale = "share";
  return { projection, framing, distance, scale, spans: random.chance(ODDS.acrossFov) ? /** @type {const} */ ("across") : /** @type {const} */ ("along") };
}

/** @param {ReturnType<typeof drawKinds>} kinds @param {Random} random @returns {Rule} */
function drawNumbers({ projection, framing, distance, scale, spans }, random) {
  const of = random.pick(["surface", "axis"]);
  const share = Math.min(1, round(random.between(FILL[0], FILL[1] + 0.05), 3));
  const [rolled, tilted] = [projection !== "unwrap" && random.chance(ODDS.roll), projection === "perspective" && random.chance(ODDS.tilt)];
  // The pixel ratio is not in the record, so a length in layout points could not set the scale.
  const inPoints = scale !== "recorded-length" && random.chance(ODDS.points);
  return {
    projection,
    spanDeg: projection === "unwrap" && random.chance(ODDS.fixedSpan) ? random.pick(SPANS_DEG) : undefined,
    distance: distance === "fill" ? { kind: distance, of, share } : distance === "zoom" ? { kind: distance, of } : { kind: distance, cm: within(random, FIXED_CM, 1) },
    scale: scale === "fov" ? { kind: scale, spans } : scale === "share" ? { kind: scale, share } : { kind: scale },
    framing: drawFraming(framing, random),
    rollDeg: rolled ? eitherWay(random, ROLL_DEG, 1) : 0,
    tiltDeg: tilted ? eitherWay(random, TILT_DEG, 1) : 0,
    mirrored: random.chance(0.5),
    turnDeg: random.pick([0, 0, 0, 90, 180, 270]),
    boh1Upper: random.chance(0.5),
    screenSizeIn: inPoints ? "layout-points" : framing === "stretch" && projection !== "unwrap" ? random.pick(["image-pixels", "screen-pixels"]) : "image-pixels",
    pointsIn: random.chance(ODDS.metres) ? "metres" : "centimetres",
  };
}

/** @param {Framing["kind"]} kind @param {Random} random @returns {Framing} */
function drawFraming(kind, random) {
  const inPixels = random.chance(0.5);
  switch (kind) {
    case "off-centre":
      if (inPixels) return { kind, share: [0, 0], px: [eitherWay(random, OFFSET.px, 0), eitherWay(random, OFFSET.px, 0)] };
      return { kind, share: [eitherWay(random, OFFSET.across, 3), eitherWay(random, OFFSET.along, 3)], px: [0, 0] };
    case "bands":
      return { kind, share: within(random, BAND_SHARE, 3) };
    case "crop":
      return { kind, marginShare: inPixels ? 0 : within(random, MARGIN.share, 3), marginPx: inPixels ? within(random, MARGIN.px, 0) : 0 };
    default:
      return { kind };
  }
}

/** @param {Random} random @param {number[]} range @param {number} digits */
export const within = (random, [low, high], digits) => round(random.between(low, high), digits);

/** @param {Random} random @param {number[]} range @param {number} digits */
const eitherWay = (random, [low, high], digits) => round(random.signed(low, high), digits);
