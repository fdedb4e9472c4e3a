// The marks of a core as polylines and dots in pixels.
import { MathUtils, Plane } from "three";
import { LENGTH, positionOf, radiusOf } from "./core.js";

/** @import { Trio } from "./core.js" */
/** @import { Pixel, View } from "./view.js" */
/**
 * @typedef {"boh" | "tick" | "ellipse" | "dot"} Layer
 * @typedef {{ layer: Layer, color: string, path: Pixel[] }} Mark A dot's path is one pixel.
 * @typedef {{ boh1Upper?: boolean, bohColors?: string[], farSide?: boolean }} Habits
 */

const TICK_HALF_LENGTH = 0.4;
const ELLIPSE_STEP_DEG = 1;

/** @param {View} view @param {Habits} [habits] @returns {Mark[]} */
export function traceMarks(view, { boh1Upper = false, bohColors = ["#FF0000", "#00FF00"], farSide = false } = {}) {
  return [
    ...view.core.bohDeg.flatMap((deg, i) => traceBoh(view, deg, (i === 0) === boh1Upper, bohColors[i])),
    ...view.core.trios.flatMap((trio) => [...traceEllipse(view, trio, farSide), ...traceDots(view, trio)]),
  ];
}

/** @param {View} view @param {number} bohDeg @param {boolean} upper @param {string} color @returns {Mark[]} */
function traceBoh(view, bohDeg, upper, color) {
  if (!view.shows(bohDeg)) return [];
  const deg = view.nearest(bohDeg);
  const reach = MathUtils.radToDeg(TICK_HALF_LENGTH / radiusOf(view.core));
  /** @type {(z: number) => Mark} */
  const tick = (z) => ({
    layer: "tick",
    color: "#FFFFFF",
    path: [-1, -0.5, 0, 0.5, 1].map((t) => view.project({ deg: deg + t * reach, z })),
  });
  const path = (upper ? [15, 30] : [0, 15]).map((z) => view.project({ deg, z }));
  return [{ layer: "boh", color, path }, ...(upper ? [20, 30] : [0, 10]).map(tick)];
}

/** @param {View} view @param {Trio} trio @returns {Mark[]} */
function traceDots(view, { color, points }) {
  return points
    .filter(({ deg }) => view.shows(deg))
    .map(({ deg, z }) => ({ layer: "dot", color, path: [view.project({ deg: view.nearest(deg), z })] }));
}

/** One polyline for each stretch between the core's ends. @param {View} view @param {Trio} trio @param {boolean} farSide @returns {Mark[]} */
function traceEllipse(view, { color, points }, farSide) {
  const { core } = view;
  const [a, b, c] = points.map((spot) => positionOf(core, spot));
  const plane = new Plane().setFromCoplanarPoints(a, b, c);
  const sweep = farSide ? 360 : view.arcDeg;
  const steps = Math.ceil(sweep / ELLIPSE_STEP_DEG);
  const spots = Array.from({ length: steps + 1 }, (_, i) => {
    const deg = core.centreDeg + sweep * (i / steps - 0.5);
    return { deg, z: -plane.distanceToPoint(positionOf(core, { deg, z: 0 })) / plane.normal.z };
  });

  /** @type {Pixel[][]} */
  const paths = [[]];
  const inside = (/** @type {number} */ z) => z >= 0 && z <= LENGTH;
  spots.forEach((spot, i) => {
    const before = spots[i - 1] ?? spot;
    if (inside(before.z) !== inside(spot.z)) {
      const z = Math.min(before.z, spot.z) < 0 ? 0 : LENGTH;
      if (inside(spot.z)) paths.push([]);
      paths.at(-1)?.push(view.project({ deg: MathUtils.mapLinear(z, before.z, spot.z, before.deg, spot.deg), z }));
    }
    if (inside(spot.z)) paths.at(-1)?.push(view.project(spot));
  });
  return paths.filter((path) => path.length > 1).map((path) => ({ layer: "ellipse", color, path }));
}
