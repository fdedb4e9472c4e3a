// How far a plan's faults move things, worked out from its geometry without drawing.
import { Line3, Vector3 } from "three";
import { LENGTH, arcOf, seenArcOf } from "../model/core.js";
import { layOut } from "../model/edit.js";
import { traceMarks } from "../model/marks.js";
import { View } from "../model/view.js";
import { viewOf } from "./draft.js";
import { isFaultClear } from "./visibility.js";

/** @import { Mark } from "../model/marks.js" */
/** @import { Pixel } from "../model/view.js" */
/** @import { Plan } from "./draft.js" */

/** The worst displacement of any visible mark or rock, in pixels; infinite where one side lacks something. @param {Plan} plan */
export function displacementOf(plan) {
  if (plan.app) return ofAppMarks(plan);
  return Math.max(ofMarks(plan), ofArc(plan), ofTexture(plan), ofHub(plan));
}

/** Another app's habits are in its settings, so both sides follow them. A fault that may be covered counts for nothing. @param {Plan} plan */
function ofAppMarks(plan) {
  if (!isFaultClear(plan)) return 0;
  const frame = viewOf(plan);
  const [drawn, claimed] = [plan.core, plan.claim].map((core) => traceMarks(viewOf({ ...plan, core }), plan.habits));
  return Math.max(farthest(claimed, drawn, frame), farthest(drawn, claimed, frame));
}

/** @param {Plan} plan */
function ofMarks(plan) {
  let marks = traceMarks(viewOf(plan), plan.habits);
  /** @type {{ width: number, height: number }} */
  let size = viewOf(plan);
  for (const edit of plan.edits) {
    const layout = layOut(edit, size);
    const [a, b, c, d, e, f] = layout.map;
    marks = moved(marks, ({ x, y }) => ({ x: a * x + c * y + e, y: b * x + d * y + f }));
    size = layout;
  }
  const rows = plan.form.screenHeight ?? size.height;
  const view = new View(plan.claim, plan.settings.projection === "unwrap" ? "unwrap" : "perspective", size.width, rows);
  const claimed = moved(traceMarks(view), ({ x, y }) => ({ x, y: y + (size.height - rows) / 2 }));
  return Math.max(farthest(claimed, marks, size), farthest(marks, claimed, size));
}

/** The width of the bare strip beside a narrow arc. @param {Plan} plan */
function ofArc(plan) {
  const view = viewOf(plan);
  const edge = (/** @type {number} */ arcDeg) => view.project({ deg: plan.core.centreDeg + arcDeg / 2, z: 0 }).x;
  return edge(seenArcOf(plan.core)) - edge(arcOf(plan.claim));
}

/** @param {Plan} plan */
function ofTexture(plan) {
  if (!plan.texture) return 0;
  const { shiftDeg, shiftCm, stretch, rock } = plan.texture;
  if (rock) return Infinity;
  const view = viewOf(plan);
  const [deg, z] = [plan.core.centreDeg, 0.9 * LENGTH];
  const from = view.project({ deg, z });
  const to = view.project({ deg: deg + shiftDeg, z: LENGTH / 2 + (z - LENGTH / 2) * stretch + shiftCm });
  return Math.hypot(to.x - from.x, to.y - from.y);
}

/** @param {Plan} plan */
function ofHub({ hub, claim }) {
  if (hub?.fault) return Infinity;
  if (!hub?.misread) return 0;
  const [drawn, due] = [hub.misread, claim].map((core) => traceMarks(new View(core, "perspective", hub.width, hub.height)));
  return farthest(drawn, due, hub);
}

/** @param {Mark[]} marks @param {(pixel: Pixel) => Pixel} move */
const moved = (marks, move) => marks.map((mark) => ({ ...mark, path: mark.path.map(move) }));

/**
 * The largest distance from a BOH's end or a dot to the nearest mark of its sort and colour among `others`.
 * Ticks and ellipses follow from these, and are harder to see where they meet the frame.
 * @param {Mark[]} marks @param {Mark[]} others @param {{ width: number, height: number }} frame
 */
function farthest(marks, others, { width, height }) {
  const vector = (/** @type {Pixel} */ { x, y }) => new Vector3(x, y, 0);
  const inFrame = (/** @type {Pixel} */ { x, y }) => x > -1 && x < width + 1 && y > -1 && y < height + 1;
  /** @type {(point: Vector3, mark: Mark) => number} */
  const distance = (point, { path: [start, end] }) =>
    point.distanceTo(end ? new Line3(vector(start), vector(end)).closestPointToPoint(point, true, new Vector3()) : vector(start));
  const distances = marks
    .filter(({ layer }) => layer === "boh" || layer === "dot")
    .flatMap(({ layer, color, path }) => {
      const alike = others.filter((other) => other.layer === layer && other.color === color);
      return path.filter(inFrame).map((pixel) => Math.min(...alike.map((other) => distance(vector(pixel), other))));
    });
  return Math.max(0, ...distances);
}
