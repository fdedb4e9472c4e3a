// Field's JSON record: written by the Field stand-in, read by the Hub stand-in.
import { MathUtils } from "three";
import { LENGTH, arcOf, meanDeg, positionOf, radiusOf, round } from "./core.js";
import { screenSize } from "./view.js";

/** @import { Core, Spot } from "./core.js" */
/**
 * @typedef {object} Form How a record is spelled, and what it says of the image.
 * @property {number} depthM
 * @property {boolean} [hubUnits] Points in metres from the core's centre.
 * @property {boolean} [legacy] Trios in a JSON string, camelCase BOH angles inside `device_info`.
 * @property {boolean} [plainFov] `fov` in place of `effectiveFOV`.
 * @property {boolean} [noMapping]
 * @property {boolean} [noScreenSize]
 * @property {boolean} [bands]
 * @property {number} [screenHeight] In place of the core's true height in pixels.
 */

/** @param {string} id @param {Core} core @param {Form} form @param {number} height Of the frame, in pixels. */
export function writeRecord(id, core, form, height) {
  const [first, second] = core.bohDeg.map((deg) => round(MathUtils.euclideanModulo(deg, 360), 4));
  const trios = core.trios.map(({ id, color, points }) => ({
    id,
    color,
    points: points.map((spot) => writePoint(core, spot, form)),
  }));
  const device = {
    cylinder_diameter: core.diameter,
    composite_image_depth: form.depthM,
    cylinder_mapping: form.noMapping ? undefined : writeMapping(core, form, height),
  };
  return form.legacy
    ? { id, point_trios: JSON.stringify(trios), device_info: { ...device, boh_lines: { line1Angle: first, line2Angle: second } } }
    : { id, boh_lines: { line1_angle: first, line2_angle: second }, point_trios: trios, device_info: device };
}

/** @param {Core} core @param {Spot} spot @param {Form} form */
function writePoint(core, spot, { hubUnits }) {
  const position = positionOf(core, spot);
  if (hubUnits) position.setZ(spot.z - LENGTH / 2).divideScalar(100);
  const [x, y, z] = position.toArray().map((value) => round(value, hubUnits ? 8 : 6));
  return { x, y, z };
}

/** @param {Core} core @param {Form} form @param {number} height */
function writeMapping(core, form, height) {
  const u = (/** @type {number} */ deg) => round(MathUtils.euclideanModulo(deg / 360, 1), 6);
  const arc = arcOf(core);
  const screen = screenSize(core, "perspective", height);
  const ends = { visibleArcUMin: u(core.centreDeg - arc / 2), visibleArcUMax: u(core.centreDeg + arc / 2) || 1 };
  return {
    radius: round(radiusOf(core) / 100, 5),
    height: LENGTH / 100,
    [form.plainFov ? "fov" : "effectiveFOV"]: core.fov,
    visibleArcDegrees: round(arc, 4),
    visibleArcCenterU: u(core.centreDeg),
    // Equal ends cannot say whether the arc is empty or a full turn.
    ...(ends.visibleArcUMin === ends.visibleArcUMax ? {} : ends),
    ...(form.noScreenSize ? {} : { cylinderScreenWidthPx: screen.width, cylinderScreenHeightPx: form.screenHeight ?? screen.height }),
    hasBlackBands: form.bands ?? false,
  };
}

/**
 * Reads the spellings that `writeRecord` writes.
 * @param {any} record
 * @returns {{ core: Core, bands: boolean, aspect?: number }}
 */
export function readRecord(record) {
  const device = record.device_info;
  const mapping = device.cylinder_mapping ?? {};
  const lines = record.boh_lines ?? device.boh_lines;
  const bohDeg = [lines.line1_angle ?? lines.line1Angle, lines.line2_angle ?? lines.line2Angle];
  /** @type {{ id: string, color: string, points: { x: number, y: number, z: number }[] }[]} */
  const trios = typeof record.point_trios === "string" ? JSON.parse(record.point_trios) : (record.point_trios ?? []);
  return {
    core: {
      diameter: device.cylinder_diameter ?? "H",
      fov: mapping.effectiveFOV ?? mapping.fov ?? 60,
      centreDeg: "visibleArcCenterU" in mapping ? 360 * mapping.visibleArcCenterU : meanDeg(bohDeg),
      arcDeg: mapping.visibleArcDegrees ?? 180,
      bohDeg,
      trios: trios.map(({ id, color, points }) => ({ id, color, points: points.map(readPoint) })),
    },
    bands: mapping.hasBlackBands === true,
    aspect: mapping.cylinderScreenWidthPx / mapping.cylinderScreenHeightPx || undefined,
  };
}

/** @param {{ x: number, y: number, z: number }} point @returns {Spot} */
function readPoint({ x, y, z }) {
  const inMetres = Math.hypot(x, y) < 0.5;
  return { deg: MathUtils.radToDeg(Math.atan2(y, x)), z: inMetres ? 100 * z + LENGTH / 2 : z };
}
