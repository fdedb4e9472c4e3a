// What an invented Hub has behind and over its 3D scene: a backdrop, labels and an axis gizmo.
import { Vector3 } from "three";
import { labelsOf } from "../model/labels.js";
import { burnCaption } from "./canvas.js";

/** @import { SceneLook } from "../invent/hub-look.js" */
/** @import { Core } from "../model/core.js" */
/** @import { View } from "../model/view.js" */

const GIZMO = { inset: 56, arm: 32, knob: 9, colors: ["#F0384F", "#2FCB6E", "#3484F5"] };

/** @param {CanvasRenderingContext2D} context @param {SceneLook} look */
export function drawBackdrop(context, { backdrop }) {
  const { width, height } = context.canvas;
  const gradient = context.createLinearGradient(0, 0, 0, height);
  backdrop.forEach((color, i) => gradient.addColorStop(i, color));
  context.fillStyle = backdrop.length > 1 ? gradient : backdrop[0];
  context.fillRect(0, 0, width, height);
}

/** @param {CanvasRenderingContext2D} context @param {View} view @param {Core} core @param {SceneLook} look */
export function drawLabels(context, view, core, { labels, theme, pixelRatio }) {
  if (!labels) return;
  const [paper, ink] = theme === "dark" ? ["12 14 20", "#F2F2F2"] : ["255 255 255", "#20242C"];
  for (const { rect, text, border } of labelsOf(view, core, labels.height * pixelRatio)) {
    burnCaption(context, { rect, fill: `rgb(${paper} / ${labels.opacity})`, rows: [{ text, color: ink }], border, borderWidth: pixelRatio });
  }
}

/** @param {CanvasRenderingContext2D} context @param {View} view @param {SceneLook} look */
export function drawGizmo(context, { camera, width, height }, { pixelRatio }) {
  context.save();
  context.translate(width - GIZMO.inset * pixelRatio, height - GIZMO.inset * pixelRatio);
  context.scale(pixelRatio, pixelRatio);
  Object.assign(context, { lineWidth: 2.5, font: "bold 11px sans-serif", textAlign: "center", textBaseline: "middle" });
  GIZMO.colors.forEach((color, axis) => {
    const { x, y } = new Vector3().setComponent(axis, 1).transformDirection(camera.matrixWorldInverse).multiplyScalar(GIZMO.arm);
    context.fillStyle = context.strokeStyle = color;
    context.stroke(new Path2D(`M 0 0 L ${x} ${-y}`));
    context.beginPath();
    context.arc(x, -y, GIZMO.knob, 0, 2 * Math.PI);
    context.fill();
    context.fillStyle = "#000000";
    context.fillText("XYZ"[axis], x, -y);
  });
  context.restore();
}
