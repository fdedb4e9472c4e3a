// Which marks the frame's edge, a table or a label hides, worked out without drawing.
import { MathUtils } from "three";
import { traceMarks } from "../model/marks.js";
import { viewOf } from "./draft.js";

/** @import { Core } from "../model/core.js" */
/** @import { Mark } from "../model/marks.js" */
/** @import { Pixel } from "../model/view.js" */
/** @import { Plan } from "./draft.js" */

const MARGIN_PX = 5;
const LEAST_OF_BOH = 0.55;
const LEAST_OF_ELLIPSE = 0.7;

/** Whether most of each BOH and each ellipse shows, with two of its dots. @param {Plan} plan */
export function isMostlyVisible(plan) {
  const shareOf = (/** @type {Pixel[]} */ pixels) => pixels.filter((pixel) => shows(plan, pixel)).length / pixels.length;
  const bohs = nearMarks(plan, plan.core).filter(({ layer }) => layer === "boh");
  return (
    bohs.every((boh) => shareOf(pixelsOf(boh)) >= LEAST_OF_BOH) &&
    plan.core.trios.every((trio) => {
      const marks = nearMarks(plan, { ...plan.core, trios: [trio] });
      const pixels = (/** @type {string} */ layer) => marks.filter((mark) => mark.layer === layer).flatMap(pixelsOf);
      return shareOf(pixels("ellipse")) >= LEAST_OF_ELLIPSE && shareOf(pixels("dot")) > 0.5;
    })
  );
}

/** Whether the marks in which capture and record differ keep off the table, with their dots in sight. @param {Plan} plan */
export function isFaultClear(plan) {
  const sides = [plan.core, plan.claim].map((core) => nearMarks(plan, core));
  const keys = sides.map((marks) => new Set(marks.map((mark) => JSON.stringify(mark))));
  return sides
    .flatMap((marks, side) => marks.filter((mark) => !keys[1 - side].has(JSON.stringify(mark))))
    .every((mark) => (mark.layer === "dot" ? shows(plan, mark.path[0]) : !pixelsOf(mark).some((pixel) => covers(plan.caption, pixel))));
}

/** @param {Plan} plan @param {Core} core */
const nearMarks = (plan, core) => traceMarks(viewOf({ ...plan, core }), { ...plan.habits, farSide: false });

/** @param {Mark} mark @returns {Pixel[]} */
function pixelsOf({ layer, path }) {
  if (layer !== "boh") return path;
  const [from, to] = path;
  return Array.from({ length: 101 }, (_, i) => ({ x: MathUtils.lerp(from.x, to.x, i / 100), y: MathUtils.lerp(from.y, to.y, i / 100) }));
}

/** @param {Plan} plan @param {Pixel} pixel */
function shows(plan, pixel) {
  const inFrame = pixel.x >= 0 && pixel.x <= (plan.width ?? Infinity) && pixel.y >= MARGIN_PX && pixel.y <= plan.height - MARGIN_PX;
  return inFrame && ![plan.caption, ...(plan.app?.labels ?? [])].some((cover) => covers(cover, pixel));
}

/** @param {{ rect: number[] } | undefined} cover @param {Pixel} pixel */
function covers(cover, { x, y }) {
  if (!cover) return false;
  const [left, top, width, height] = cover.rect;
  return x > left - MARGIN_PX && x < left + width + MARGIN_PX && y > top - MARGIN_PX && y < top + height + MARGIN_PX;
}
