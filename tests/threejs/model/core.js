// A piece of core and its marks, in centimetres and degrees.
import { MathUtils, Plane, Vector3 } from "three";

/**
 * @typedef {{ deg: number, z: number }} Spot A place on the surface.
 * @typedef {{ id: string, color: string, points: Spot[] }} Trio
 * @typedef {object} Core
 * @property {"H" | "N"} diameter
 * @property {number} fov Vertical field of view.
 * @property {number} centreDeg The side on which the camera stands.
 * @property {number[]} bohDeg BOH1 and BOH2.
 * @property {Trio[]} trios
 * @property {number} [arcDeg] The arc's width, where it is not what the camera sees.
 * @property {number} [distance] From the camera to the axis, where the core does not just fill the height.
 */

export const LENGTH = 30;

/** @param {Pick<Core, "diameter">} core */
export const radiusOf = (core) => ({ H: 3.175, N: 2.38 })[core.diameter];

/** How far a camera must be from a 30 cm line to just see all of it. @param {Core} core */
export const standOffOf = (core) => LENGTH / 2 / Math.tan(MathUtils.degToRad(core.fov / 2));

/** @param {Core} core */
export const distanceOf = (core) => core.distance ?? radiusOf(core) + standOffOf(core);

/** The arc between the two silhouette lines. @param {Core} core */
export const seenArcOf = (core) => 2 * MathUtils.radToDeg(Math.acos(radiusOf(core) / distanceOf(core)));

/** @param {Core} core */
export const arcOf = (core) => core.arcDeg ?? seenArcOf(core);

/** Wraps to [-180, 180). @param {number} deg */
export const wrapDeg = (deg) => MathUtils.euclideanModulo(deg + 180, 360) - 180;

/** @param {number[]} pair */
export const meanDeg = ([a, b]) => a + wrapDeg(b - a) / 2;

/** @param {number} value @param {number} digits */
export const round = (value, digits) => Number(value.toFixed(digits));

/** @param {Core} core @param {Spot} spot */
export function positionOf(core, { deg, z }) {
  const angle = MathUtils.degToRad(deg);
  return new Vector3(radiusOf(core) * Math.cos(angle), radiusOf(core) * Math.sin(angle), z);
}

/** Where a trio's plane cuts the surface, at any angle. @param {Core} core @param {Trio} trio @returns {(deg: number) => Spot} */
export function sectionOf(core, { points }) {
  const [a, b, c] = points.map((spot) => positionOf(core, spot));
  const plane = new Plane().setFromCoplanarPoints(a, b, c);
  return (deg) => ({ deg, z: -plane.distanceToPoint(positionOf(core, { deg, z: 0 })) / plane.normal.z });
}
