// The marks of a core as curves, points and discs in space, for a Hub that draws them in its 3D scene.
import { MathUtils } from "three";
import { LENGTH, positionOf, radiusOf, sectionOf } from "./core.js";
import { TICK_LENGTH_CM } from "./marks.js";

/** @import { Vector3 } from "three" */
/** @import { Core, Spot, Trio } from "./core.js" */
/** @typedef {{ color: string, points: Vector3[] }} Stroke */

const BOH_COLORS = ["#FF0000", "#00FF00"];
const TICKS_CM = [[0, 10], [20, 30]];
const LOOP_STEPS = 180;

/** @param {Core} core @param {Spot} spot @param {number} liftMm Along the radius. */
export const liftedPosition = (core, spot, liftMm) => widened(positionOf(core, spot), 1 + liftMm / 10 / radiusOf(core));

/** @param {Vector3} position @param {number} factor */
const widened = (position, factor) => position.set(position.x * factor, position.y * factor, position.z);

/** The BOHs, their ticks, and a whole loop for each trio. @param {Core} core @param {number} liftMm @returns {Stroke[]} */
export function strokesOf(core, liftMm) {
  /** @type {(color: string, spots: Spot[]) => Stroke} */
  const stroke = (color, spots) => ({ color, points: spots.map((spot) => liftedPosition(core, spot, liftMm)) });
  const reach = MathUtils.radToDeg(TICK_LENGTH_CM / 2 / radiusOf(core));
  return [
    ...core.bohDeg.flatMap((deg, i) => [
      stroke(BOH_COLORS[i], [i, i + 1].map((half) => ({ deg, z: (half * LENGTH) / 2 }))),
      ...TICKS_CM[i].map((z) => stroke("#FFFFFF", [-1, -0.5, 0, 0.5, 1].map((t) => ({ deg: deg + t * reach, z })))),
    ]),
    ...core.trios.map((trio) => ({ color: trio.color, points: loopOf(core, trio, 1 + liftMm / 10 / radiusOf(core)) })),
  ];
}

/**
 * Where a trio's plane cuts a cylinder `width` times as wide as the core. The loop is closed, and starts behind the core.
 * @param {Core} core @param {Trio} trio @param {number} width
 */
export function loopOf(core, trio, width) {
  const spotAt = sectionOf(core, trio);
  const middleZ = (spotAt(0).z + spotAt(180).z) / 2;
  return Array.from({ length: LOOP_STEPS + 1 }, (_, i) => {
    const { deg, z } = spotAt(core.centreDeg + 360 * (i / LOOP_STEPS - 0.5));
    return widened(positionOf(core, { deg, z: middleZ + (z - middleZ) * width }), width);
  });
}

/**
 * The trio on another plane, which is `riseCm` higher on the side at `towardDeg` and as much lower on the other.
 * @param {Trio} trio @param {{ riseCm: number, towardDeg: number }} tilt @returns {Trio}
 */
export function tilted(trio, { riseCm, towardDeg }) {
  return { ...trio, points: trio.points.map(({ deg, z }) => ({ deg, z: z + riseCm * Math.cos(MathUtils.degToRad(deg - towardDeg)) })) };
}
