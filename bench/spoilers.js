// Ways to spoil a good capture's record. Each moves a BOH, an ellipse or a visible dot by at least 2 px.
import { Line3, Vector3 } from "three";
import { LENGTH, sectionOf, wrapDeg } from "../tests/threejs/model/core.js";
import { View } from "../tests/threejs/model/view.js";
import { TRIO_COLORS, addTrios } from "../tests/threejs/plan/draft.js";

/** @import { Core, Spot } from "../tests/threejs/model/core.js" */
/** @import { Random } from "../tests/threejs/model/random.js" */
/**
 * @typedef {{ width: number, height: number }} Size
 * @typedef {(core: Core, amount: number) => void} Edit The amount is roughly in millimetres on the core.
 * @typedef {{ cause: string, claim: Core, movedPx: number }} Spoilt
 */

const LEAST_PX = 2;
/** A mark further round than this from the camera is so foreshortened that nobody would call it visible. */
const VISIBLE_DEG = 65;
const NEAR_PX = [2.02, 2.98];
const FAR_PX = [3, 20];

/** Faults that come in any size. Each gives `null` if the core has nothing to spoil. @type {Record<string, (core: Core, random: Random) => Edit | null>} */
const SIZED = {
  "BOH turned"(_, random) {
    const [boh, way] = [random.integer(0, 1), random.pick([-2, 2])];
    return (core, amount) => void (core.bohDeg[boh] += way * amount);
  },
  "Point moved"({ trios }, random) {
    const [trio, point, way] = [random.integer(0, trios.length - 1), random.integer(0, 2), random.between(0, 2 * Math.PI)];
    return trios.length === 0 ? null : (core, amount) => move(core.trios[trio].points[point], way, amount);
  },
  "Trio moved"({ trios }, random) {
    const [trio, way] = [random.integer(0, trios.length - 1), random.between(0, 2 * Math.PI)];
    return trios.length === 0 ? null : (core, amount) => core.trios[trio].points.forEach((spot) => move(spot, way, amount));
  },
  "FOV changed"(_, random) {
    const way = random.pick([-0.04, 0.04]);
    return (core, amount) => void (core.fov = Math.min(Math.max(core.fov * (1 + way * amount), 20), 100));
  },
  "Arc turned"(_, random) {
    const way = random.pick([-2, 2]);
    return (core, amount) => void (core.centreDeg += way * amount);
  },
};

/** Faults of one size. @type {Record<string, (core: Core, random: Random) => void>} */
const WHOLE = {
  "Point mirrored to the far side"({ trios, centreDeg }, random) {
    const spot = random.pick(trios)?.points[random.integer(0, 2)];
    if (spot) spot.deg = 2 * centreDeg + 180 - spot.deg;
  },
  "Trio deleted": ({ trios }, random) => void trios.splice(random.chance(0.5) ? -1 : random.integer(0, trios.length - 1), 1),
  "Trio invented"(core, random) {
    addTrios(core, random, 1);
    core.trios[core.trios.length - 1].color = random.pick(TRIO_COLORS);
  },
  "Colours swapped"({ trios }, random) {
    const [first, second] = random.shuffled(trios);
    if (second) [first.color, second.color] = [second.color, first.color];
  },
  "Diameter changed": (core) => void (core.diameter = core.diameter === "H" ? "N" : "H"),
};

/** How many of each sized fault a capture gets: under 3 px, and over. @type {Record<string, number[]>} */
const COUNTS = { "BOH turned": [1, 1], "Point moved": [3, 2], "Trio moved": [1, 1], "FOV changed": [1, 1], "Arc turned": [1, 1] };

export const CAUSES = [...Object.keys(SIZED), ...Object.keys(WHOLE)];

/** @param {Spot} spot @param {number} way In radians, from round the core towards along it. @param {number} amount */
function move(spot, way, amount) {
  spot.deg += 2 * amount * Math.cos(way);
  spot.z = Math.min(Math.max(spot.z + 0.1 * amount * Math.sin(way), 0), LENGTH);
}

/** The spoilt records of one capture. @param {Core} core @param {Size} size @param {Random} random @returns {Spoilt[]} */
export function spoil(core, size, random) {
  /** @type {(cause: string, change: (claim: Core) => void) => Spoilt} */
  const spoilt = (cause, change) => {
    const claim = structuredClone(core);
    change(claim);
    return { cause, claim, movedPx: movedPx(core, claim, size) };
  };
  const sized = Object.entries(SIZED).flatMap(([cause, draw]) =>
    [NEAR_PX, FAR_PX].flatMap(([low, high], range) =>
      Array.from({ length: COUNTS[cause][range] }, () => {
        const [edit, wantedPx] = [draw(core, random), low * (high / low) ** random.next()];
        if (!edit) return [];
        const by = (/** @type {number} */ amount) => spoilt(cause, (claim) => edit(claim, amount));
        let [less, more] = [0, 16];
        for (let halving = 0; halving < 12; halving++) {
          const middle = (less + more) / 2;
          [less, more] = by(middle).movedPx < wantedPx ? [middle, more] : [less, middle];
        }
        return [by(more)];
      }).flat(),
    ),
  );
  const whole = Object.entries(WHOLE).map(([cause, change]) => spoilt(cause, (claim) => change(claim, random)));
  return [...sized, ...whole].filter((each) => each.movedPx >= LEAST_PX);
}

/** How far the worst visible mark of the capture is from the record's; infinite if one lacks it. @param {Core} core @param {Core} claim @param {Size} size */
function movedPx(core, claim, { width, height }) {
  if (claim.trios.length !== core.trios.length) return Infinity;
  const [drawn, claimed] = [core, claim].map((side) => new View(side, "perspective", width, height));
  const isVisible = (/** @type {Spot} */ { deg, z }) => Math.abs(wrapDeg(deg - core.centreDeg)) <= VISIBLE_DEG && z >= 0 && z <= LENGTH;
  /** @type {(view: View, spot: Spot) => Vector3} */
  const pixel = (view, spot) => new Vector3().copy({ ...view.project(spot), z: 0 });
  const bohs = core.bohDeg.map((deg, boh) => Math.abs(drawn.project({ deg, z: 0 }).x - claimed.project({ deg: claim.bohDeg[boh], z: 0 }).x));
  const trios = core.trios.flatMap((trio, index) => {
    const other = claim.trios[index];
    if (other.color !== trio.color) return [Infinity];
    const dots = trio.points.map((spot, point) => {
      if (!isVisible(spot)) return 0;
      return claimed.shows(other.points[point].deg) ? pixel(drawn, spot).distanceTo(pixel(claimed, other.points[point])) : Infinity;
    });
    /** @type {(side: Core, of: typeof trio, reachDeg: number, stepDeg: number) => Spot[]} */
    const cut = (side, of, reachDeg, stepDeg) => {
      const spotAt = sectionOf(side, of);
      return Array.from({ length: (2 * reachDeg) / stepDeg + 1 }, (_, step) => spotAt(side.centreDeg - reachDeg + step * stepDeg));
    };
    const path = cut(claim, other, 80, 2).map((spot) => pixel(claimed, spot));
    const segments = path.slice(1).map((end, start) => new Line3(path[start], end));
    const apart = (/** @type {Vector3} */ at) => Math.min(...segments.map((line) => at.distanceTo(line.closestPointToPoint(at, true, new Vector3()))));
    return [...dots, ...cut(core, trio, VISIBLE_DEG, 13).filter(isVisible).map((spot) => apart(pixel(drawn, spot)))];
  });
  return Math.max(...bohs, ...trios);
}
