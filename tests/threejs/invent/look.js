// Invents how an app draws its marks, as plain data. `page/marks.js` draws them.
import { MathUtils } from "three";
import { within } from "./rule.js";

/** @import { Random } from "../model/random.js" */
/** @import { Solids } from "./solids.js" */
/**
 * @typedef {object} Look Sizes are in pixels, on the reference phone unless `sizing` is `fixed`.
 * @property {"fixed" | "pixel-ratio" | "world"} sizing What lines and dots grow with.
 * @property {number} bohWidth
 * @property {number} ellipseWidth Also of the ticks.
 * @property {number} opacity
 * @property {"plain" | "dark-casing" | "white-casing" | "tube"} line
 * @property {{ blur: number, offset: number }} [shadow] Right and down in the saved image.
 * @property {number[]} [dash] The lengths of an ellipse's dashes and gaps.
 * @property {"near-arc" | "loop" | "filled"} ellipse
 * @property {number} [fillOpacity]
 * @property {"disc" | "white-outline" | "dark-outline" | "ring" | "sphere" | "numbered" | "square"} dot
 * @property {number} dotRadius
 * @property {string[]} bohColors
 * @property {"white" | "boh-color" | "none"} ticks
 * @property {number} tickLengthCm
 * @property {boolean} labels
 * @property {boolean} caption
 * @property {string} backdrop A colour, or `textured`.
 * @property {number} shading
 * @property {"png" | "jpg"} format
 * @property {number} quality
 * @property {Solids} [solids] With these, only the sizes, the colours and what is not a mark are taken from the rest.
 */

/** From a hairline to a marker pen, and from a speck to a fingertip's target. */
const [LINE_PX, DOT_PX] = [[1, 6], [2.5, 12]];
/** Below these radii a ring's hole closes, a sphere's light cannot be seen, and a digit cannot be read. @type {Partial<Record<Look["dot"], number>>} */
const LEAST_RADIUS = { ring: 5, sphere: 4, numbered: 7 };
/** A dot must stand out from the ellipse that runs through it, by this much on each side. */
const DOT_BEYOND_LINE_PX = 2;
/** A tube needs room for its highlight, and a translucent or cased line needs a middle of its own colour. */
const LEAST_WIDTH = { tube: 3, veiled: 2 };
/** Fainter marks are hard for a person to see on rock. A disc's fill is fainter, because the rock must show through it. */
const [OPACITY, FILL_OPACITY] = [[0.55, 0.9], [0.12, 0.35]];
/** Dashes are longer than a dot is wide, and gaps shorter than dashes. */
const [DASH_PX, GAP_PX] = [[8, 18], [4, 8]];
const TICK_CM = [0.4, 1.6];
const [SHADOW_BLUR_PX, SHADOW_OFFSET_PX] = [[1, 5], [0, 3]];
const JPEG_QUALITY = [75, 95];
/** A middling phone, on which the sizes hold as stated. */
const REFERENCE = { pixelRatio: 2.5, pxPerCm: 34 };
/** How often each habit is taken up: most apps have few, and 30 apps have each several times. */
const ODDS = { translucent: 0.3, shadow: 0.25, dashed: 0.22, oneWidth: 0.5, oneColor: 0.2, redAndGreen: 0.2, labels: 0.3, caption: 0.3, png: 0.3 };
const VIVID = ["#FF0000", "#00FF00", "#FF00FF", "#00E5FF", "#FFE600", "#FF7A00", "#1E50FF", "#A020F0", "#A6FF00", "#FF2D87", "#00C853", "#E53935", "#00B0FF"];
const BACKDROPS = ["#000000", "#000000", "#000000", "#1C1C1E", "#505050", "#9A9A9A", "textured", "textured"];

/** @param {Random} random @returns {Look} */
export function inventLook(random) {
  const line = random.pick(["plain", "plain", "plain", "dark-casing", "white-casing", "tube"]);
  const opacity = random.chance(ODDS.translucent) ? within(random, OPACITY, 2) : 1;
  const widths = [leastWidthOf({ line, opacity }), LINE_PX[1]];
  const bohWidth = within(random, widths, 1);
  const ellipseWidth = random.chance(ODDS.oneWidth) ? bohWidth : within(random, [widths[0], bohWidth], 1);
  const dot = random.pick(["disc", "white-outline", "dark-outline", "ring", "sphere", "numbered", "square"]);
  const ellipse = random.pick(["near-arc", "near-arc", "near-arc", "loop", "filled"]);
  const [first, second] = random.chance(ODDS.redAndGreen) ? VIVID : random.shuffled(VIVID);
  return {
    sizing: random.pick(["fixed", "fixed", "pixel-ratio", "world"]),
    bohWidth,
    ellipseWidth,
    opacity,
    line,
    shadow: random.chance(ODDS.shadow) ? { blur: within(random, SHADOW_BLUR_PX, 0), offset: within(random, SHADOW_OFFSET_PX, 0) } : undefined,
    dash: random.chance(ODDS.dashed) ? [within(random, DASH_PX, 0), within(random, GAP_PX, 0)] : undefined,
    ellipse,
    fillOpacity: ellipse === "filled" ? within(random, FILL_OPACITY, 2) : undefined,
    dot,
    dotRadius: within(random, [leastRadiusOf(dot, ellipseWidth), DOT_PX[1]], 1),
    bohColors: [first, random.chance(ODDS.oneColor) ? first : second],
    ticks: random.pick(["white", "white", "boh-color", "none"]),
    tickLengthCm: within(random, TICK_CM, 2),
    labels: random.chance(ODDS.labels),
    caption: random.chance(ODDS.caption),
    backdrop: random.pick(BACKDROPS),
    shading: random.pick([0, 0.15, 0.3]),
    format: random.chance(ODDS.png) ? "png" : "jpg",
    quality: within(random, JPEG_QUALITY, 0),
  };
}

/** The look with its sizes for one capture, kept within what is plain to see. @param {Look} look @param {typeof REFERENCE} capture @returns {Look} */
export function sizeLook(look, { pixelRatio, pxPerCm }) {
  const factor = { fixed: 1, "pixel-ratio": pixelRatio / REFERENCE.pixelRatio, world: pxPerCm / REFERENCE.pxPerCm }[look.sizing];
  const [bohWidth, ellipseWidth] = [look.bohWidth, look.ellipseWidth].map((px) => MathUtils.clamp(factor * px, leastWidthOf(look), LINE_PX[1]));
  const dotRadius = MathUtils.clamp(factor * look.dotRadius, leastRadiusOf(look.dot, ellipseWidth), DOT_PX[1]);
  return { ...look, bohWidth, ellipseWidth, dotRadius, dash: look.dash?.map((px) => factor * px) };
}

/** @param {Pick<Look, "line" | "opacity" | "solids">} look */
function leastWidthOf({ line, opacity, solids }) {
  if (line === "tube" || solids?.stroke === "tube") return LEAST_WIDTH.tube;
  return line !== "plain" || opacity < 1 ? LEAST_WIDTH.veiled : LINE_PX[0];
}

/** @param {Look["dot"]} dot @param {number} ellipseWidth */
const leastRadiusOf = (dot, ellipseWidth) => Math.max(LEAST_RADIUS[dot] ?? DOT_PX[0], ellipseWidth / 2 + DOT_BEYOND_LINE_PX);
