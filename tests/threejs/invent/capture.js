// One good capture from an invented app: the phone, the core, the image's size and the record.
import { MathUtils } from "three";
import { round } from "../model/core.js";
import { writeRecord } from "../model/record.js";
import { TRIO_COLORS, addTrios, draftRock } from "../plan/draft.js";
import { within } from "./rule.js";
import { RuledView } from "./ruled-view.js";

/** @import { Core } from "../model/core.js" */
/** @import { Random } from "../model/random.js" */
/** @import { Rock } from "../page/rock.js" */
/** @import { Rule } from "./rule.js" */
/** @import { Frame, Size } from "./ruled-view.js" */
/**
 * @typedef {Size & { fov: number, pixelRatio: number }} Phone Held upright. Its FOV spans the long side.
 * @typedef {object} Capture
 * @property {Phone} phone
 * @property {Core} core
 * @property {Frame} frame
 * @property {number[]} screenSize The record's width and height of the core, as saved.
 * @property {number} depthM
 * @property {Rock[]} rocks The first on which the marks stand out is used.
 * @property {number} [selected] The index of the trio that was selected.
 */

/** The screens and main cameras of common phones and tablets. */
const ASPECTS = [9 / 21, 9 / 20, 9 / 19.5, 9 / 18, 9 / 16, 10 / 16, 3 / 4];
const PIXEL_RATIOS = [1.5, 2, 2, 2.625, 2.75, 3, 3.5];
const FOV_DEG = [48, 72];
/** The share of the view that a zoomed core takes. At the most, it still fits between bands or off-centre. */
const ZOOM_SHARE = [0.55, 0.8];
/** Each BOH lies near the front, as in the other simulated captures. */
const BOH_DEG = [70, 110];
/** Enough that one of them nearly always suits the marks' colours. */
const ROCK_CHOICES = 8;

/** @param {Random} random @param {number[]} longSidePx @returns {Phone} */
export function inventPhone(random, longSidePx) {
  const height = within(random, longSidePx, 0);
  return { width: Math.round(height * random.pick(ASPECTS)), height, fov: within(random, FOV_DEG, 2), pixelRatio: random.pick(PIXEL_RATIOS) };
}

/**
 * @param {Rule} rule @param {Phone} phone @param {Random} random
 * @param {{ diameter: Core["diameter"], trios: number, photos?: string[] }} wanted @returns {Capture}
 */
export function planCapture(rule, phone, random, { diameter, trios, photos }) {
  const { core, ...sizes } = frameCore(rule, phone, diameter, within(random, ZOOM_SHARE, 3));
  core.bohDeg = [within(random, BOH_DEG, 2), within(random, BOH_DEG, 2)];
  addTrios(core, random, trios);
  const colors = random.shuffled(TRIO_COLORS);
  core.trios.forEach((trio, i) => (trio.color = colors[i]));
  const rocks = Array.from({ length: ROCK_CHOICES }, () => draftRock(random, { photos }));
  return { phone, core, ...sizes, depthM: within(random, [5, 600], 2), rocks };
}

/** Whether the whole of the larger core is in the picture, at any zoom. @param {Rule} rule @param {Phone} phone */
export function fitsOn(rule, phone) {
  const { core, frame } = frameCore(rule, phone, "H", ZOOM_SHARE[1]);
  const view = new RuledView(rule, core, frame);
  const { left, top, width, height } = view.box();
  return [left, frame.width - left - width, top - view.bandPx, frame.height - view.bandPx - top - height].every((gap) => Math.round(gap) >= 0);
}

/** A core without marks, as this phone frames it. @param {Rule} rule @param {Phone} phone @param {Core["diameter"]} diameter @param {number} zoom */
function frameCore(rule, phone, diameter, zoom) {
  const { distance, scale, framing } = rule;
  const rows = phone.height * (framing.kind === "bands" ? 1 - 2 * framing.share : 1);
  const lensTan = Math.tan(MathUtils.degToRad(phone.fov / 2));
  const fovShare = distance.kind === "zoom" ? zoom : scale.kind === "fov" && scale.spans === "across" ? phone.width / rows : 1;
  /** @type {Core} */
  const core = { diameter, fov: round(2 * MathUtils.radToDeg(Math.atan(fovShare * lensTan)), 2), centreDeg: 90, bohDeg: [], trios: [] };
  /** @type {Frame} */
  const frame = { width: phone.width, height: phone.height, lengthPx: Math.round(zoom * rows) };
  core.arcDeg = round(new RuledView(rule, core, frame).seenArcDeg, 4);

  // The core as the phone's screen shows it, before any crop or stretch.
  const { bareBox } = new RuledView(rule, core, frame);
  const fill = rule.projection === "perspective" ? bareBox.height / 2 / lensTan : distance.kind === "fill" ? distance.share : 1;
  const shown = [bareBox.width / bareBox.height, 1].map((share) => share * Math.min(fill, 1) * rows);
  if (framing.kind === "crop") [frame.width, frame.height] = shown.map((px) => Math.round(px * (1 + 2 * framing.marginShare) + 2 * framing.marginPx));

  const box = new RuledView(rule, core, frame).box();
  const stretched = framing.kind === "stretch" && rule.projection !== "unwrap";
  const pixels = stretched && rule.screenSizeIn !== "image-pixels" ? shown : [box.width, box.height];
  const upright = pixels.map((px) => Math.round(rule.screenSizeIn === "layout-points" ? px / phone.pixelRatio : px));
  return { core, frame, screenSize: rule.turnDeg % 180 ? upright.toReversed() : upright };
}

/** @param {string} id @param {Rule} rule @param {Capture} capture @param {Core} claim What the record says of the core. */
export function recordOf(id, rule, { frame, screenSize, depthM }, claim) {
  const record = writeRecord(id, claim, { depthM, hubUnits: rule.pointsIn === "metres", bands: rule.framing.kind === "bands" }, frame.height);
  Object.assign(record.device_info.cylinder_mapping ?? {}, { cylinderScreenWidthPx: screenSize[0], cylinderScreenHeightPx: screenSize[1] });
  return record;
}
