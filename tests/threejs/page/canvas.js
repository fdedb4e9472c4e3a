// 2D drawing: blank canvases, burned-in marks and captions, and edits to a finished image.
import { layOut } from "../model/edit.js";

/** @import { Edit } from "../model/edit.js" */
/** @import { Layer, Mark } from "../model/marks.js" */
/**
 * @typedef {object} Style Sizes are in pixels.
 * @property {number} lineWidth
 * @property {number} dotRadius
 * @property {"white" | "dark" | "none"} outline Around each dot.
 * @property {number} [outlineWidth]
 * @property {number} shadowBlur 0 for no shadow.
 * @property {number} shadowOffset Right and down.
 * @property {"butt" | "round"} cap
 * @property {Layer[]} order Bottom layer first.
 *
 * @typedef {object} Caption
 * @property {number[]} rect x, y, width, height.
 * @property {string} fill
 * @property {{ text: string, color: string }[]} rows
 * @property {string} [border]
 * @property {number} [borderWidth]
 * @property {boolean} [turned] Upside down, to be read once the image is rotated.
 */

const OUTLINE_WIDTH = 1.5;

/**
 * Clears a canvas to a new size. It is drawn on the CPU, so its pixels do not depend on the driver.
 * @param {number} width @param {number} height @param {HTMLCanvasElement} [canvas]
 */
export function blank(width, height, canvas = document.createElement("canvas")) {
  Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d", { alpha: false, willReadFrequently: true });
  if (!context) throw new Error("the browser gave no 2D context");
  context.imageSmoothingQuality = "high";
  return context;
}

/** @param {string} url */
export async function load(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: HTTP ${response.status}`);
  return response;
}

/** @param {string} url */
export const loadImage = async (url) => createImageBitmap(await (await load(url)).blob());

/** The file's bytes in base64. @param {HTMLCanvasElement} canvas @param {string} extension @param {number} [quality] 0 to 100. */
export function encode(canvas, extension, quality = 100) {
  const url = canvas.toDataURL(`image/${extension === "jpg" ? "jpeg" : extension}`, quality / 100);
  return url.slice(url.indexOf(",") + 1);
}

/** @param {CanvasRenderingContext2D} context @param {Mark[]} marks @param {Style} style */
export function burnMarks(context, marks, style) {
  context.save();
  context.lineCap = style.cap;
  context.lineJoin = "round";
  if (style.shadowBlur) {
    context.shadowColor = "rgb(0 0 0 / 60%)";
    context.shadowBlur = style.shadowBlur;
    context.shadowOffsetX = context.shadowOffsetY = style.shadowOffset;
  }
  for (const { layer, color, path } of style.order.flatMap((next) => marks.filter((mark) => mark.layer === next))) {
    context.beginPath();
    if (layer === "dot") {
      context.arc(path[0].x, path[0].y, style.dotRadius, 0, 2 * Math.PI);
      context.fillStyle = color;
      context.fill();
      if (style.outline === "none") continue;
      context.strokeStyle = style.outline === "white" ? "#FFFFFF" : "#141414";
      context.lineWidth = style.outlineWidth ?? OUTLINE_WIDTH;
    } else {
      for (const { x, y } of path) context.lineTo(x, y);
      context.strokeStyle = color;
      context.lineWidth = style.lineWidth;
    }
    context.stroke();
  }
  context.restore();
}

/** @param {CanvasRenderingContext2D} context @param {Caption} caption */
export function burnCaption(context, { rect, fill, rows, border, borderWidth = 2, turned }) {
  const [x, y, width, height] = rect;
  const rowHeight = height / rows.length;
  const margin = rowHeight / 4;
  context.save();
  if (turned) turnAbout(context, rect);
  context.fillStyle = fill;
  context.fillRect(x, y, width, height);
  context.font = `bold ${Math.round(0.6 * rowHeight)}px sans-serif`;
  context.textBaseline = "middle";
  rows.forEach(({ text, color }, row) => {
    context.fillStyle = color;
    context.fillText(text, x + margin, y + (row + 0.5) * rowHeight, width - 2 * margin);
    context.fillStyle = "#808080";
    if (row > 0) context.fillRect(x, Math.round(y + row * rowHeight), width, 1);
  });
  if (border) {
    context.strokeStyle = border;
    context.lineWidth = borderWidth;
    context.strokeRect(x, y, width, height);
  }
  context.restore();
}

/** Turns what is drawn next by 180° about a rectangle's middle. @param {CanvasRenderingContext2D} context @param {number[]} rect */
export function turnAbout(context, [x, y, width, height]) {
  context.transform(-1, 0, 0, -1, 2 * x + width, 2 * y + height);
}

/** @param {HTMLCanvasElement} image @param {Edit} edit */
export function applyEdit(image, edit) {
  const { width, height, map } = layOut(edit, image);
  const context = blank(width, height);
  context.imageSmoothingEnabled = edit.type === "resize";
  context.setTransform(...map);
  context.drawImage(image, 0, 0);
  return context.canvas;
}
