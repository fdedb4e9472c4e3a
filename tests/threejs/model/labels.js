// Where an invented Hub puts its labels: one beside each tick, and one beside each trio's middle point.
import { LENGTH } from "./core.js";
import { RULER_CM } from "./marks.js";

/** @import { Core } from "./core.js" */
/** @import { View } from "./view.js" */

/** From a label's spot to its left edge, in label heights. */
const GAP = 0.65;

/** Each `rect` is x, y, width and height. @param {View} view @param {Core} core @param {number} height Of a label, in pixels. */
export function labelsOf(view, core, height) {
  const notes = [
    ...RULER_CM.map((z) => ({ spot: { deg: core.bohDeg[z < LENGTH / 2 ? 0 : 1], z }, text: `${z} cm`, border: undefined })),
    ...core.trios.map(({ color, points }, i) => ({ spot: points[1], text: `Joint ${i + 1}`, border: color })),
  ];
  return notes.map(({ spot, text, border }) => {
    const { x, y } = view.project(spot);
    return { text, border, rect: [x + GAP * height, y - height / 2, height * (0.5 + 0.38 * text.length), height].map(Math.round) };
  });
}
