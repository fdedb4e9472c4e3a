// How an invented Hub draws. Sizes in pixels are CSS pixels, which grow with the pixel ratio.
import { round } from "../model/core.js";
import { draftLighting } from "../plan/hub.js";

/** @import { Random } from "../model/random.js" */
/** @import { Grade } from "../page/stage.js" */
/** @import { ViewKind } from "../plan/hub.js" */
/**
 * @typedef {object} SceneLook
 * @property {number} pixelRatio
 * @property {{ lineWidth: number } | { tubeRadiusMm: number }} stroke Lines are flat, and tubes are lit.
 * @property {number} liftMm Of the middle of each stroke and dot, along the radius.
 * @property {{ radiusMm: number, lit: boolean }} dot
 * @property {Disc} [disc]
 * @property {{ height: number, opacity: number }} [labels]
 * @property {"dark" | "light"} theme
 * @property {string[]} backdrop One colour, or the top and the bottom of a gradient.
 * @property {string} bare The colour of the core where it has no texture.
 * @property {Grade} grade
 * @property {boolean} tonedMarks
 * @property {boolean} grid
 * @property {boolean} gizmo
 * @property {boolean} orthographic
 *
 * @typedef {object} Disc
 * @property {number} width Over the core's.
 * @property {number} opacity
 * @property {boolean} rim
 * @property {boolean} depthTested If not, the whole disc is drawn over the core.
 */

const BACKDROPS = {
  dark: { flat: ["#000000", "#0B1633", "#1E1E22"], gradient: [["#39465E", "#090D18"], ["#101014", "#3A3A42"]] },
  light: { flat: ["#F6F6F3", "#E2E6EC"], gradient: [["#FFFFFF", "#BFC7D4"], ["#C9DCF2", "#F4F1EA"]] },
};

/** @param {Random} random @param {ViewKind} view @returns {SceneLook} */
export function inventSceneLook(random, view) {
  /** @type {(low: number, high: number) => number} */
  const size = (low, high) => round(random.between(low, high), 2);
  const inEditor = (/** @type {number} */ probability) => random.chance(probability) && view === "editor";
  const theme = random.pick(["dark", "dark", "light"]);
  return {
    liftMm: random.chance(0.85) ? size(0.1, 0.8) : 0,
    stroke: random.chance(0.6) ? { lineWidth: size(1.5, 3.5) } : { tubeRadiusMm: size(0.35, 0.65) },
    dot: { radiusMm: size(1, 2.5), lit: random.chance(0.5) },
    disc: random.chance(0.6) ? { width: size(1.1, 1.6), opacity: size(0.2, 0.5), rim: random.chance(0.4), depthTested: random.chance(0.7) } : undefined,
    labels: random.chance(0.45) ? { height: random.integer(15, 22), opacity: size(0.6, 1) } : undefined,
    theme,
    backdrop: random.chance(0.4) ? random.pick(BACKDROPS[theme].gradient) : [random.pick(BACKDROPS[theme].flat)],
    bare: random.pick(["#4A4A4A", "#707070", "#8C8478"]),
    grade: random.chance(0.6) ? draftLighting(random) : {},
    tonedMarks: random.chance(0.6),
    grid: inEditor(0.6),
    gizmo: inEditor(0.6),
    orthographic: inEditor(0.4),
    pixelRatio: random.pick([1, 1, 2]),
  };
}
