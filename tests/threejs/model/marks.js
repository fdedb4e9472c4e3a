// The marks of a core as polylines and dots in pixels.
import { MathUtils } from "three";
import { LENGTH, radiusOf, sectionOf } from "./core.js";

/** @import { Trio } from "./core.js" */
/** @import { Lift, Pixel, View } from "./view.js" */
/**
 * @typedef {"boh" | "tick" | "ellipse" | "dot"} Layer
 * @typedef {{ layer: Layer, color: string, path: Pixel[] }} Mark A dot's path is one pixel.
 * @typedef {"across" | "ruler-left" | "ruler-right" | "none"} Ticks
 * @typedef {object} Habits
 * @property {boolean} [boh1Upper]
 * @property {string[]} [bohColors]
 * @property {boolean} [farSide] Ellipses are whole loops.
 * @property {Ticks} [ticks]
 * @property {number} [tickLengthCm] Of a tick across a BOH.
 * @property {boolean} [ticksInBohColor] In place of white.
 * @property {number} [omittedTickCm] The one tick across a BOH that is left out.
 * @property {number[]} [rulerSpanMm] Where a ruler's tick starts and ends, outside the surface.
 * @property {Lift} [bohLift] Also of the ticks across it.
 * @property {Lift} [trioLift]
 */

export const RULER_CM = [0, 10, 20, 30];
export const RULER_SPAN_MM = [4, 10];
export const TICK_LENGTH_CM = 0.8;
const ELLIPSE_STEP_DEG = 1;

/** @param {View} view @param {Habits} [habits] @returns {Mark[]} */
export function traceMarks(view, habits = {}) {
  const { boh1Upper = false, bohColors = ["#FF0000", "#00FF00"] } = habits;
  return [
    ...view.core.bohDeg.flatMap((deg, i) => traceBoh(view, deg, (i === 0) === boh1Upper, bohColors[i], habits)),
    ...traceRuler(view, habits),
    ...view.core.trios.flatMap((trio) => [...traceEllipse(view, trio, habits), ...traceDots(view, trio, habits)]),
  ];
}

/** Ticks beside the core, in the plane of its axis that faces the camera. @param {View} view @param {Habits} habits @returns {Mark[]} */
export function traceRuler(view, { ticks, rulerSpanMm = RULER_SPAN_MM }) {
  if (ticks !== "ruler-left" && ticks !== "ruler-right") return [];
  const deg = view.core.centreDeg + (ticks === "ruler-left" ? -90 : 90);
  return RULER_CM.map((z) => ({
    layer: "tick",
    color: "#FFFFFF",
    path: rulerSpanMm.map((mm) => view.project({ deg, z }, { mm, direction: "outward" })),
  }));
}

/** @param {View} view @param {number} bohDeg @param {boolean} upper @param {string} color @param {Habits} habits @returns {Mark[]} */
function traceBoh(view, bohDeg, upper, color, { ticks = "across", tickLengthCm = TICK_LENGTH_CM, ticksInBohColor, omittedTickCm, bohLift }) {
  if (!view.shows(bohDeg)) return [];
  const deg = view.nearest(bohDeg);
  const reach = MathUtils.radToDeg(tickLengthCm / 2 / radiusOf(view.core));
  /** @type {(z: number) => Mark} */
  const tick = (z) => ({
    layer: "tick",
    color: ticksInBohColor ? color : "#FFFFFF",
    path: [-1, -0.5, 0, 0.5, 1].map((t) => view.project({ deg: deg + t * reach, z }, bohLift)),
  });
  const path = (upper ? [15, 30] : [0, 15]).map((z) => view.project({ deg, z }, bohLift));
  const across = ticks === "across" ? (upper ? [20, 30] : [0, 10]).filter((z) => z !== omittedTickCm).map(tick) : [];
  return [{ layer: "boh", color, path }, ...across];
}

/** @param {View} view @param {Trio} trio @param {Habits} habits @returns {Mark[]} */
function traceDots(view, { color, points }, { trioLift }) {
  return points
    .filter(({ deg }) => view.shows(deg))
    .map(({ deg, z }) => ({ layer: "dot", color, path: [view.project({ deg: view.nearest(deg), z }, trioLift)] }));
}

/** One polyline for each stretch between the core's ends. @param {View} view @param {Trio} trio @param {Habits} habits @returns {Mark[]} */
function traceEllipse(view, trio, { farSide, trioLift }) {
  const { core } = view;
  const spotAt = sectionOf(core, trio);
  const sweep = farSide ? 360 : view.arcDeg;
  const steps = Math.ceil(sweep / ELLIPSE_STEP_DEG);
  const spots = Array.from({ length: steps + 1 }, (_, i) => spotAt(core.centreDeg + sweep * (i / steps - 0.5)));

  /** @type {Pixel[][]} */
  const paths = [[]];
  const inside = (/** @type {number} */ z) => z >= 0 && z <= LENGTH;
  spots.forEach((spot, i) => {
    const before = spots[i - 1] ?? spot;
    if (inside(before.z) !== inside(spot.z)) {
      const z = Math.min(before.z, spot.z) < 0 ? 0 : LENGTH;
      if (inside(spot.z)) paths.push([]);
      paths.at(-1)?.push(view.project({ deg: MathUtils.mapLinear(z, before.z, spot.z, before.deg, spot.deg), z }, trioLift));
    }
    if (inside(spot.z)) paths.at(-1)?.push(view.project(spot, trioLift));
  });
  return paths.filter((path) => path.length > 1).map((path) => ({ layer: "ellipse", color: trio.color, path }));
}
