// The page around Hub's canvas: a title bar, and panels whose legends and plots are in the marks' colours.
import { Random } from "../model/random.js";
import { blank } from "./canvas.js";

/**
 * @typedef {object} HubPage
 * @property {number[]} margins Left, top, right and bottom of the canvas, in pixels.
 * @property {string} fill
 * @property {Panels} [panels]
 * @property {number} [pixelRatio] The margins and the panels grow by this.
 *
 * @typedef {object} Panels
 * @property {string} fill
 * @property {string} ink
 * @property {{ name: string, color: string }[]} legend
 * @property {string} seed
 */

const GAP = 10;
const BAR_HEIGHT = 36;
const LEAST_PANEL_WIDTH = 90;
const WIDGETS = [drawLegend, drawDepthLog, drawStereonet, drawButtons];

/** @param {HTMLCanvasElement} canvas @param {HubPage} page */
export function putOnPage(canvas, { margins: [left, top, right, bottom], fill, panels, pixelRatio = 1 }) {
  const [across, down] = [canvas.width / pixelRatio, canvas.height / pixelRatio];
  const [width, height] = [left + across + right, top + down + bottom];
  const context = blank(width * pixelRatio, height * pixelRatio);
  context.scale(pixelRatio, pixelRatio);
  context.fillStyle = fill;
  context.fillRect(0, 0, width, height);
  if (panels) {
    const random = new Random(panels.seed);
    context.font = `${random.integer(12, 16)}px sans-serif`;
    context.textBaseline = "middle";
    drawBar(context, width, panels, random);
    for (const [x, room] of [[0, left], [width - right, right]]) {
      if (room >= LEAST_PANEL_WIDTH) drawColumn(context, [x + GAP, top, room - 2 * GAP, down], panels, random);
    }
  }
  context.resetTransform();
  context.drawImage(canvas, left * pixelRatio, top * pixelRatio);
  return context.canvas;
}

/** @param {CanvasRenderingContext2D} context @param {number} width @param {Panels} panels @param {Random} random */
function drawBar(context, width, { fill, ink, legend }, random) {
  context.fillStyle = fill;
  context.fillRect(0, 0, width, BAR_HEIGHT);
  context.fillStyle = ink;
  context.fillText(`Hole ${random.integer(100, 999)} / Run ${random.integer(1, 80)} / Structures`, 2 * GAP, BAR_HEIGHT / 2);
  context.fillStyle = random.pick(legend).color;
  context.fillRect(0, BAR_HEIGHT, width * random.between(0.3, 1), 3);
}

/** @param {CanvasRenderingContext2D} context @param {number[]} rect @param {Panels} panels @param {Random} random */
function drawColumn(context, [x, y, width, height], panels, random) {
  const widgets = random.shuffled([drawLegend, ...random.shuffled(WIDGETS.slice(1)).slice(0, random.integer(1, 2))]);
  const step = height / widgets.length;
  widgets.forEach((draw, i) => {
    context.save();
    context.translate(x, y + i * step);
    context.beginPath();
    context.rect(0, 0, width, step - GAP);
    context.fillStyle = panels.fill;
    context.fill();
    context.clip();
    context.translate(GAP, GAP);
    context.lineWidth = random.between(1.5, 4);
    draw(context, { width: width - 2 * GAP, height: step - 3 * GAP }, panels, random);
    context.restore();
  });
}

/** @typedef {(context: CanvasRenderingContext2D, size: { width: number, height: number }, panels: Panels, random: Random) => void} Widget */

/** @type {Widget} */
function drawLegend(context, _size, { ink, legend }, random) {
  const colouredText = random.chance(0.5);
  legend.forEach(({ name, color }, row) => {
    const y = 12 + 26 * row;
    context.fillStyle = color;
    context.fillRect(0, y - context.lineWidth / 2, 44, context.lineWidth);
    drawDot(context, 22, y);
    if (!colouredText) context.fillStyle = ink;
    context.fillText(`${name}  ${random.between(0, 360).toFixed(1)}°`, 54, y);
  });
}

/** Upright bars with white ticks, which look much like BOHs. @type {Widget} */
function drawDepthLog(context, { width, height }, { legend }, random) {
  legend.forEach(({ color }, column) => {
    const [x, y, length] = [(width * (column + 0.5)) / legend.length, height * random.between(0, 0.3), height * random.between(0.4, 0.7)];
    context.fillStyle = color;
    context.fillRect(x - context.lineWidth / 2, y, context.lineWidth, length);
    context.fillStyle = "#FFFFFF";
    context.fillRect(x - 10, y + length * random.next(), 20, context.lineWidth);
  });
}

/** Arcs and dots, which look much like trios. @type {Widget} */
function drawStereonet(context, { width, height }, { ink, legend }, random) {
  const radius = Math.min(width, height) / 2;
  context.translate(width / 2, radius);
  for (const { color } of [{ color: ink }, ...legend.slice(2)]) {
    const rim = color === ink;
    context.fillStyle = context.strokeStyle = color;
    context.beginPath();
    context.ellipse(0, 0, radius, rim ? radius : radius * random.between(0.2, 0.8), random.between(0, 7), 0, rim ? 2 * Math.PI : Math.PI);
    context.stroke();
    drawDot(context, radius * random.signed(0, 0.6), radius * random.signed(0, 0.6));
  }
}

/** @type {Widget} */
function drawButtons(context, { width }, { legend }, random) {
  ["Approve", "Query", "Export"].forEach((text, row) => {
    context.fillStyle = random.pick(legend).color;
    context.fillRect(0, 42 * row, Math.min(width, 140), 32);
    context.fillStyle = "#FFFFFF";
    context.fillText(text, GAP, 42 * row + 16);
  });
}

/** @param {CanvasRenderingContext2D} context @param {number} x @param {number} y */
function drawDot(context, x, y) {
  context.beginPath();
  context.arc(x, y, context.lineWidth + 2, 0, 2 * Math.PI);
  context.fill();
}
