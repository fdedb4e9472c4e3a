// The Hub stand-in: wraps the capture, burned-in marks and all, and draws the marks again from the record.
import { LENGTH, arcOf } from "../model/core.js";
import { bohAngleAt, hubView } from "../model/hub.js";
import { traceMarks } from "../model/marks.js";
import { readRecord } from "../model/record.js";
import { View } from "../model/view.js";
import { blank, burnMarks } from "./canvas.js";

/** @import { Core, Spot } from "../model/core.js" */
/** @import { Mistake, Orbit } from "../model/hub.js" */
/** @import { Projection } from "../model/view.js" */
/** @import { Style } from "./canvas.js" */
/** @import { Grade, Skin, Stage } from "./stage.js" */
/**
 * @typedef {object} HubLook
 * @property {string} backdrop
 * @property {string} bare The colour of the core where it has no texture.
 * @property {boolean} capped The core's ends are closed.
 * @property {number} lineWidth
 * @property {number} dotRadius
 * @property {boolean} mipmaps
 * @property {Grade} grade
 * @property {boolean} tonedMarks Hub's own marks are tone-mapped with the rock.
 *
 * @typedef {object} HubInput
 * @property {unknown} record
 * @property {Skin["image"]} capture
 * @property {Skin["image"]} [texture]
 * @property {Projection} [projection]
 * @property {string} [fault] One of `HUB_FAULTS`.
 * @property {Mistake} [mistake]
 * @property {Core} [misread] Marks are drawn from this, not from the record.
 * @property {Orbit} [orbit]
 * @property {HubLook} [look]
 * @property {boolean} [keepBands] Leave the capture's declared bands around the view.
 */

const HUB_FAULTS = ["linear-uv", "assumes-32cm", "omits-tick", "texture-1.5px", "boh-3px"];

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

/** Fills the context's canvas with Hub's view. @param {Stage} stage @param {CanvasRenderingContext2D} context @param {HubInput} input */
export function drawHub(stage, context, input) {
  const { record, capture, projection = "perspective", fault, mistake, misread, orbit, look, keepBands } = input;
  if (fault && !HUB_FAULTS.includes(fault)) throw new Error(`unknown fault ${fault}; choose from ${HUB_FAULTS.join(", ")}`);
  const { core, bands, aspect } = readRecord(record);
  const rows = bands && aspect ? Math.min(capture.height, Math.round(capture.width / aspect)) : capture.height;
  const { width } = context.canvas;
  const height = keepBands ? rows : context.canvas.height;
  const viewOf = (/** @type {Core} */ shown) =>
    projection === "unwrap" ? new View(shown, projection, width, height) : hubView(shown, { width, height, orbit, mistake });
  const view = viewOf(core);

  context.save();
  context.translate(0, keepBands ? (capture.height - rows) / 2 : 0);
  if (look) drawBareCore(context, view, look);
  context.drawImage(stage.draw(view, { ...skinOf(input, core, rows, aspect), mipmaps: look?.mipmaps, grade: look?.grade }), 0, 0);

  const drawn = fault === "boh-3px" ? { ...core, bohDeg: [bohAngleAt(view, 0, 3), core.bohDeg[1]] } : (misread ?? core);
  const marks = traceMarks(viewOf(drawn), { boh1Upper: mistake?.boh1Upper, omittedTickCm: fault === "omits-tick" ? 10 : undefined });
  if (look?.tonedMarks) {
    const colors = new Map([...new Set(marks.map(({ color }) => color))].map((color) => [color, toned(stage, core, color, look.grade)]));
    for (const mark of marks) mark.color = colors.get(mark.color) ?? mark.color;
  }
  burnMarks(context, marks, look ? { ...STYLE, lineWidth: look.lineWidth, dotRadius: look.dotRadius } : STYLE);
  context.restore();
}

/**
 * Hub's UV mapping.
 * @param {HubInput} input @param {Core} core @param {number} rows Of the capture, less its bands. @param {number} [aspect] @returns {Skin}
 */
export function skinOf({ capture, texture, projection = "perspective", fault, mistake = {} }, core, rows, aspect) {
  const { arcCentreDeg: centreDeg = core.centreDeg, assumed, flip } = mistake;
  const projected = { ...core, centreDeg, fov: assumed?.fov ?? core.fov };
  const columns = fault === "linear-uv" && aspect ? rows * aspect : capture.width;
  const source = texture
    ? new View(projected, "unwrap", texture.width, texture.height)
    : new View(projected, fault === "linear-uv" ? "unwrap" : projection, columns, rows);
  const [left, top] = texture ? [0, 0] : [(capture.width - columns) / 2, (capture.height - rows) / 2];
  const axialScale = fault === "assumes-32cm" ? LENGTH / 32 : 1;
  const slip = fault === "texture-1.5px" ? 1.5 : 0;
  const image = texture ?? capture;
  /** @param {Spot} spot */
  const pixelOf = ({ deg, z }) => {
    const pixel = source.project({ deg, z: LENGTH / 2 + (z - LENGTH / 2) * axialScale });
    const [x, y] = [pixel.x + left, pixel.y + top + slip];
    return { x: flip === "mirrored" ? image.width - x : x, y: flip === "upside-down" ? image.height - y : y };
  };
  return { image, pixelOf, arcDeg: arcOf(core), centreDeg };
}

/** The backdrop, and the core as it would be with no texture. @param {CanvasRenderingContext2D} context @param {View} view @param {HubLook} look */
function drawBareCore(context, view, { backdrop, bare, capped }) {
  context.fillStyle = backdrop;
  context.fillRect(0, 0, view.width, view.height);
  /** @type {(z: number, sweep: number) => Spot[]} */
  const rim = (z, sweep) => Array.from({ length: 121 }, (_, i) => ({ deg: view.core.centreDeg + sweep * (i / 120 - 0.5), z }));
  const side = [...rim(0, view.arcDeg), ...rim(LENGTH, -view.arcDeg)];
  const seenEnds = [0, LENGTH].filter((z) => capped && (z === 0 ? view.camera.position.z < z : view.camera.position.z > z));
  context.fillStyle = bare;
  for (const outline of [side, ...seenEnds.map((z) => rim(z, 360))]) {
    context.beginPath();
    for (const { x, y } of outline.map((spot) => view.project(spot))) context.lineTo(x, y);
    context.fill();
  }
}

/** What the tone mapping makes of an unlit colour. @param {Stage} stage @param {Core} core @param {string} color @param {Grade} grade */
function toned(stage, core, color, grade) {
  const swatch = blank(1, 1);
  swatch.fillStyle = color;
  swatch.fillRect(0, 0, 1, 1);
  const view = new View(core, "unwrap", 1, 1);
  const skin = { image: swatch.canvas, pixelOf: () => ({ x: 0.5, y: 0.5 }), arcDeg: 2 * view.arcDeg, grade: { ...grade, lamp: undefined } };
  swatch.drawImage(stage.draw(view, skin), 0, 0);
  return `rgb(${swatch.getImageData(0, 0, 1, 1).data.slice(0, 3).join(" ")})`;
}
