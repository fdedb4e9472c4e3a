// Wax pencil, veins and glare, painted on the rock's sheet so that they curve with the core and lie under the marks.
// Each is drawn on a clear layer, in centimetres of surface, and worn away in places before it is laid on the rock.
import { MathUtils, SplineCurve, Vector2 } from "three";
import { LENGTH, radiusOf } from "../model/core.js";
import { Random } from "../model/random.js";

/** @import { Core, Spot } from "../model/core.js" */
/**
 * @typedef {{ type: "crayon", rgb: number[], width: number, deg: number, from: number, to: number }} Crayon
 * @typedef {{ type: "writing", rgb: number[], text: string, at: Spot, size: number, turnDeg: number }} Writing
 * @typedef {{ type: "vein", rgb: number[], width: number, path: Spot[] }} Vein
 * @typedef {{ type: "glare", deg: number, width: number }} Glare
 * @typedef {Crayon | Writing | Vein | Glare} Shape Lengths are in centimetres.
 * @typedef {Shape & { seed: string }} Paint
 * @typedef {{ pen: OffscreenCanvasRenderingContext2D, random: Random, place: (spot: Spot) => Vector2 }} Layer
 */

const STEP_CM = 0.03;

/** One stroke for each character, as pairs of digits: x from 0 to 4, then y from 0 at the top to 8. @type {Record<string, string>} */
const GLYPHS = {
  0: "20 02 06 28 46 42 20 11",
  1: "12 30 30 24 28",
  2: "02 20 42 25 08 08 48",
  3: "01 20 42 14 14 46 28 07",
  4: "20 05 05 45 45 33 38",
  5: "40 10 10 04 33 46 28 07",
  6: "30 12 06 28 46 24 05",
  7: "00 40 40 24 18",
  8: "31 20 02 46 28 06 42 30",
  9: "42 20 02 24 41 45 28",
  ".": "27 28",
};

/** @param {HTMLCanvasElement} sheet Half a turn of the core. @param {Core} core @param {Paint[]} paints */
export function paintOver(sheet, core, paints) {
  const across = Math.PI * radiusOf(core);
  const place = (/** @type {Spot} */ { deg, z }) => new Vector2(across * (0.5 + (deg - core.centreDeg) / 180), LENGTH - z);
  const rock = /** @type {CanvasRenderingContext2D} */ (sheet.getContext("2d"));
  rock.resetTransform();
  for (const paint of paints) {
    const pen = clearCanvas(sheet.width, sheet.height);
    pen.scale(sheet.width / across, sheet.height / LENGTH);
    const layer = { pen, random: new Random(paint.seed), place };
    if (paint.type === "crayon") drawCrayon(layer, paint);
    else if (paint.type === "writing") drawWriting(layer, paint);
    else if (paint.type === "vein") drawVein(layer, paint);
    else drawGlare(layer, paint);
    rock.drawImage(pen.canvas, 0, 0);
  }
}

/** @param {Layer} layer @param {Crayon} crayon */
function drawCrayon(layer, { rgb, width, deg, from, to }) {
  const { random, place } = layer;
  const wax = { rgb, width, wobble: random.between(0.008, 0.025), swell: 0.15, rag: 0.02 };
  ribbon(layer, [place({ deg, z: from }), place({ deg, z: to })], wax);
  const side = random.pick([-1, 1]);
  for (let z = from + random.between(2, 5); z < to - 1; z += random.between(4, 8)) {
    const root = place({ deg, z });
    ribbon(layer, [root, new Vector2(side * random.between(0.4, 0.8), random.between(0.7, 1.2)).add(root)], wax);
  }
  const depth = random.between(0.15, 0.7);
  wear(layer, 0.035, () => depth * random.next() ** 4);
}

/** @param {Layer} layer @param {Writing} writing */
function drawWriting(layer, { rgb, text, at, size, turnDeg }) {
  const { random, place } = layer;
  const wax = { rgb, width: random.between(0.06, 0.15), wobble: 0.01, swell: 0.2, rag: 0.012 };
  const slant = random.between(0, 0.3);
  [...text].forEach((character, i) => {
    const points = GLYPHS[character].split(" ").map(([x, y]) =>
      new Vector2(Number(x) + 6 * (i - text.length / 2) - slant * Number(y) + random.signed(0, 0.3), Number(y) - 4 + random.signed(0, 0.3))
        .multiplyScalar(size / 8)
        .rotateAround(new Vector2(), MathUtils.degToRad(turnDeg))
        .add(place(at)),
    );
    ribbon(layer, points, wax);
  });
  wear(layer, 0.035, () => 0.7 * random.next() ** 3);
}

/** @param {Layer} layer @param {Vein} vein */
function drawVein(layer, { rgb, width, path }) {
  const { random, place } = layer;
  ribbon(layer, path.map(place), { rgb, width, wobble: random.between(0.015, 0.07), swell: 0.7, rag: 0.012 });
  const depth = random.between(0.2, 0.8);
  wear(layer, 0.7, () => depth * random.next());
  wear(layer, 0.06, () => 0.4 * random.next() ** 2);
}

/** A band that is white in its middle, and breaks into sparkles on rough rock. @param {Layer} layer @param {Glare} glare */
function drawGlare(layer, { deg, width }) {
  const { pen, random, place } = layer;
  const { x } = place({ deg, z: 0 });
  const band = pen.createLinearGradient(x - width, 0, x + width, 0);
  [0, 0.1, 0.5, 0.1, 0].forEach((alpha, i) => band.addColorStop(i / 4, `rgb(255 255 250 / ${alpha})`));
  pen.fillStyle = band;
  pen.fillRect(x - width, 0, 2 * width, LENGTH);
  pen.fillStyle = "rgb(255 255 250 / 85%)";
  for (let n = width * random.between(2000, 7000); n > 0; n--) {
    const aside = (width * (random.next() + random.next() + random.next() - 1.5)) / 2;
    pen.fillRect(x + aside, random.between(0, LENGTH), random.between(0.02, 0.06), random.between(0.03, 0.11));
  }
  wear(layer, 1.5, () => 0.4 * random.next() ** 2);
}

/**
 * A band through the points. It strays by `wobble`, its width varies by the share `swell`, and each edge frays by `rag`.
 * @param {Layer} layer @param {Vector2[]} points @param {{ rgb: number[], width: number, wobble: number, swell: number, rag: number }} look
 */
function ribbon({ pen, random }, points, { rgb, width, wobble, swell, rag }) {
  const curve = new SplineCurve(points);
  const length = curve.getLength();
  const steps = Math.ceil(length / STEP_CM);
  const [stray, tremor, girth] = [2.5, 0.3, 0.8].map((period) => drift(random, length / period));
  const edges = Array.from({ length: steps + 1 }, (_, i) => {
    const t = i / steps;
    const tangent = curve.getTangentAt(t);
    const normal = new Vector2(-tangent.y, tangent.x);
    const middle = wobble * (stray(t) + 0.4 * tremor(t));
    const half = (width / 2) * (1 + swell * girth(t));
    return [-1, 1].map((side) => curve.getPointAt(t).addScaledVector(normal, middle + side * Math.max(0, half + random.signed(0, rag))));
  });
  pen.beginPath();
  for (const [{ x, y }] of edges) pen.lineTo(x, y);
  for (const [, { x, y }] of edges.toReversed()) pen.lineTo(x, y);
  pen.fillStyle = `rgb(${rgb.join(" ")})`;
  pen.fill();
}

/** Smooth noise in -1..1 that turns about `knots` times as t runs from 0 to 1. @param {Random} random @param {number} knots */
function drift(random, knots) {
  const values = Array.from({ length: Math.floor(knots) + 2 }, () => random.between(-1, 1));
  return (/** @type {number} */ t) => {
    const i = Math.floor(t * knots);
    return MathUtils.lerp(values[i], values[i + 1], MathUtils.smoothstep(t * knots, i, i + 1));
  };
}

/** Thins the layer in patches about `cell` cm across, each by the share that `loss` gives. @param {Layer} layer @param {number} cell @param {() => number} loss */
function wear({ pen }, cell, loss) {
  const rows = Math.ceil(LENGTH / cell);
  const patches = new ImageData(Math.ceil(rows / 3), rows);
  for (let at = 3; at < patches.data.length; at += 4) patches.data[at] = 255 * loss();
  const mask = clearCanvas(patches.width, patches.height);
  mask.putImageData(patches, 0, 0);
  pen.globalCompositeOperation = "destination-out";
  pen.drawImage(mask.canvas, 0, 0, LENGTH / 3, LENGTH);
  pen.globalCompositeOperation = "source-over";
}

/** @param {number} width @param {number} height */
function clearCanvas(width, height) {
  return /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true }));
}
