// What another app shows besides the marks: rock beyond the core's outline, that outline, and the ruler's labels.
import { LENGTH } from "../model/core.js";
import { turnAbout } from "./canvas.js";

/** @import { View } from "../model/view.js" */
/** @typedef {{ turned: boolean, labels: { text: string, rect: number[] }[] }} AppLook */

const SURROUND_PX = 4;

/** @param {View} view */
function silhouette(view) {
  /** @param {number} z */
  const rim = (z) => Array.from({ length: 61 }, (_, i) => view.project({ deg: view.core.centreDeg + view.arcDeg * (i / 60 - 0.5), z }));
  return [...rim(0), ...rim(LENGTH).reverse()];
}

/** A rectangle of rock just larger than the core. @param {CanvasRenderingContext2D} context @param {View} view @param {HTMLCanvasElement} rock */
export function drawSurround(context, view, rock) {
  const pixels = silhouette(view);
  const [xs, ys] = [pixels.map(({ x }) => x), pixels.map(({ y }) => y)];
  const [left, top] = [xs, ys].map((values) => Math.round(Math.min(...values) - SURROUND_PX));
  const [right, bottom] = [xs, ys].map((values) => Math.round(Math.max(...values) + SURROUND_PX));
  context.drawImage(rock, left, top, right - left, bottom - top);
}

/** @param {CanvasRenderingContext2D} context @param {View} view */
export function burnOutline(context, view) {
  context.beginPath();
  for (const { x, y } of silhouette(view)) context.lineTo(x, y);
  context.closePath();
  context.strokeStyle = "#000000";
  context.lineWidth = 1;
  context.stroke();
}

/** White text with a black edge. @param {CanvasRenderingContext2D} context @param {AppLook} look */
export function burnLabels(context, { turned, labels }) {
  for (const { text, rect } of labels) {
    const [left, top, width, height] = rect;
    context.save();
    if (turned) turnAbout(context, rect);
    context.font = `bold ${height - 1}px sans-serif`;
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.lineJoin = "round";
    context.lineWidth = 3;
    context.strokeStyle = "#000000";
    context.fillStyle = "#FFFFFF";
    context.strokeText(text, left + width / 2, top + height / 2, width);
    context.fillText(text, left + width / 2, top + height / 2, width);
    context.restore();
  }
}
