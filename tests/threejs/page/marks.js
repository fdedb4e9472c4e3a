// Draws marks and their labels in an invented app's look. It works in saved pixels, so dots stay round under a stretch.
import { burnLabels } from "./app.js";

/** @import { Look } from "../invent/look.js" */
/** @import { Layer, Mark } from "../model/marks.js" */

/** Bottom layer first. @type {Layer[]} */
const LAYERS = ["ellipse", "boh", "tick", "dot"];
const [WHITE, DARK, SHADOW] = ["#FFFFFF", "#141414", "rgb(0 0 0 / 65%)"];
/** Casings and outlines are thin enough to leave the mark its own colour. */
const [CASING_PX, OUTLINE_PX] = [1, 1.5];
/** A tube's strokes from edge to highlight: a share of the width, and how much black or white is mixed in. */
const TUBE = [{ width: 1, mix: "black 35%" }, { width: 0.7, mix: "black 0%" }, { width: 0.25, mix: "white 50%" }];
/** A ring's stroke, a digit's height, a square's half side and a sphere's highlight (up and left), as shares of the radius. */
const OF_RADIUS = { ring: 0.35, digit: 1.4, square: 0.9, highlight: 0.35 };
/** Small print, set clear of its mark. */
const LABEL = { width: 40, height: 14, gap: 6 };

/** @param {CanvasRenderingContext2D} context @param {Mark[]} marks @param {Look} look */
export function burnInventedMarks(context, marks, look) {
  context.save();
  if (look.fillOpacity) {
    context.globalAlpha = look.fillOpacity;
    for (const mark of marks.filter(({ layer }) => layer === "ellipse")) {
      trace(context, mark);
      context.fillStyle = mark.color;
      context.fill();
    }
  }
  context.globalAlpha = look.opacity;
  if (look.shadow) {
    const { blur, offset } = look.shadow;
    Object.assign(context, { shadowColor: SHADOW, shadowBlur: blur, shadowOffsetX: offset, shadowOffsetY: offset });
  }
  // Each layer is drawn opaque on a clear sheet, so that a casing does not show through its own line.
  for (const layer of LAYERS) {
    const pen = new OffscreenCanvas(context.canvas.width, context.canvas.height).getContext("2d", { willReadFrequently: true });
    if (!pen) throw new Error("the browser gave no 2D context");
    marks.filter((mark) => mark.layer === layer).forEach((mark, i) => (layer === "dot" ? drawDot(pen, mark, (i % 3) + 1, look) : drawLine(pen, mark, look)));
    context.drawImage(pen.canvas, 0, 0);
  }
  context.restore();
}

/** Names each BOH beside its middle, and each trio beside its last dot. @param {CanvasRenderingContext2D} context @param {Mark[]} marks @param {Look} look */
export function burnMarkLabels(context, marks, { bohWidth, dotRadius }) {
  /** @type {(text: string, x: number, y: number, clear: number) => { text: string, rect: number[] }} */
  const label = (text, x, y, clear) => ({ text, rect: [x + clear + LABEL.gap, y - clear - LABEL.gap - LABEL.height, LABEL.width, LABEL.height] });
  const bohs = marks.filter(({ layer }) => layer === "boh").map(({ path: [a, b] }, i) => label(`BOH${i + 1}`, (a.x + b.x) / 2, (a.y + b.y) / 2, bohWidth / 2));
  const lastDots = marks.filter(({ layer }) => layer === "dot").filter((_, i) => i % 3 === 2);
  burnLabels(context, { turned: false, labels: [...bohs, ...lastDots.map(({ path: [{ x, y }] }, i) => label(`Trio ${i + 1}`, x, y, dotRadius / 2))] });
}

/** @param {CanvasPath & CanvasDrawPath} pen @param {Mark} mark */
function trace(pen, { path }) {
  pen.beginPath();
  for (const { x, y } of path) pen.lineTo(x, y);
}

/** @param {string} color @param {string} other A colour and its share. */
const mixed = (color, other) => `color-mix(in srgb, ${color}, ${other})`;

/** @param {OffscreenCanvasRenderingContext2D} pen @param {string} color @param {number} width */
function stroke(pen, color, width) {
  Object.assign(pen, { strokeStyle: color, lineWidth: width, lineJoin: "round" }).stroke();
}

/** @param {OffscreenCanvasRenderingContext2D} pen @param {Mark} mark @param {Look} look */
function drawLine(pen, mark, { line, dash = [], bohWidth, ellipseWidth }) {
  const width = mark.layer === "boh" ? bohWidth : ellipseWidth;
  pen.setLineDash(mark.layer === "ellipse" ? dash : []);
  trace(pen, mark);
  if (line.endsWith("casing")) stroke(pen, line === "white-casing" ? WHITE : DARK, width + 2 * CASING_PX);
  if (line === "tube") for (const coat of TUBE) stroke(pen, mixed(mark.color, coat.mix), coat.width * width);
  else stroke(pen, mark.color, width);
}

/** @param {OffscreenCanvasRenderingContext2D} pen @param {Mark} mark @param {number} number Within its trio. @param {Look} look */
function drawDot(pen, { color, path: [{ x, y }] }, number, { dot, dotRadius: radius }) {
  pen.beginPath();
  if (dot === "ring") {
    pen.arc(x, y, radius * (1 - OF_RADIUS.ring / 2), 0, 2 * Math.PI);
    return stroke(pen, color, radius * OF_RADIUS.ring);
  }
  const half = radius * OF_RADIUS.square;
  if (dot === "square") pen.rect(x - half, y - half, 2 * half, 2 * half);
  else pen.arc(x, y, radius, 0, 2 * Math.PI);
  if (dot.endsWith("outline")) stroke(pen, dot === "white-outline" ? WHITE : DARK, 2 * OUTLINE_PX);
  pen.fillStyle = color;
  if (dot === "sphere") {
    const light = pen.createRadialGradient(x - radius * OF_RADIUS.highlight, y - radius * OF_RADIUS.highlight, 0, x, y, radius);
    [mixed(color, "white 75%"), color, mixed(color, "black 50%")].forEach((stop, i) => light.addColorStop(i / 2, stop));
    pen.fillStyle = light;
  }
  pen.fill();
  if (dot === "numbered") {
    Object.assign(pen, { fillStyle: WHITE, font: `bold ${radius * OF_RADIUS.digit}px sans-serif`, textAlign: "center", textBaseline: "middle" });
    pen.fillText(String(number), x, y);
  }
}
