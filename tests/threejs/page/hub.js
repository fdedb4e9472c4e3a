// The Hub stand-in: wraps the capture, burned-in marks and all, and draws the marks again from the record.
import { LENGTH, arcOf } from "../model/core.js";
import { traceMarks } from "../model/marks.js";
import { readRecord } from "../model/record.js";
import { View } from "../model/view.js";
import { burnMarks } from "./canvas.js";

/** @import { Core, Spot } from "../model/core.js" */
/** @import { Projection } from "../model/view.js" */
/** @import { Style } from "./canvas.js" */
/** @import { Skin, Stage } from "./stage.js" */
/**
 * @typedef {object} HubInput
 * @property {unknown} record
 * @property {Skin["image"]} capture
 * @property {Skin["image"]} [texture]
 * @property {Projection} [projection]
 * @property {string} [fault] One of `HUB_FAULTS`.
 * @property {Core} [misread] Marks are drawn from this, not from the record.
 * @property {boolean} [keepBands] Leave the capture's declared bands around the view.
 */

const HUB_FAULTS = ["linear-uv", "assumes-32cm"];

/** @type {Style} */
const STYLE = {
  lineWidth: 2.5,
  dotRadius: 3.5,
  outline: "none",
  shadowBlur: 0,
  shadowOffset: 0,
  cap: "butt",
  order: ["boh", "tick", "ellipse", "dot"],
};

/** Fills the context's canvas with the capture view. @param {Stage} stage @param {CanvasRenderingContext2D} context @param {HubInput} input */
export function drawHub(stage, context, { record, capture, texture, projection = "perspective", fault, misread, keepBands }) {
  if (fault && !HUB_FAULTS.includes(fault)) throw new Error(`unknown fault ${fault}; choose from ${HUB_FAULTS.join(", ")}`);
  const { core, bands, aspect } = readRecord(record);
  const rows = bands && aspect ? Math.min(capture.height, Math.round(capture.width / aspect)) : capture.height;
  const band = (capture.height - rows) / 2;

  const columns = fault === "linear-uv" && aspect ? rows * aspect : capture.width;
  const source = texture
    ? new View(core, "unwrap", texture.width, texture.height)
    : new View(core, fault === "linear-uv" ? "unwrap" : projection, columns, rows);
  const [left, top] = texture ? [0, 0] : [(capture.width - columns) / 2, band];
  const axialScale = fault === "assumes-32cm" ? LENGTH / 32 : 1;
  /** @param {Spot} spot */
  const pixelOf = ({ deg, z }) => {
    const { x, y } = source.project({ deg, z: LENGTH / 2 + (z - LENGTH / 2) * axialScale });
    return { x: x + left, y: y + top };
  };

  const { width } = context.canvas;
  const height = keepBands ? rows : context.canvas.height;
  const view = new View(core, projection, width, height);
  context.save();
  context.translate(0, keepBands ? band : 0);
  context.drawImage(stage.draw(view, { image: texture ?? capture, pixelOf, arcDeg: arcOf(core) }), 0, 0);
  burnMarks(context, traceMarks(misread ? new View(misread, projection, width, height) : view), STYLE);
  context.restore();
}
