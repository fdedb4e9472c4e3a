// Seeded procedural rock: a sheet that covers half a turn of the core and its whole length.
import { MathUtils } from "three";
import { Random } from "../model/random.js";
import { blank, loadImage } from "./canvas.js";

/**
 * @typedef {{ look: keyof typeof LOOKS, seed: string, photo?: string }} Rock A `photo` URL replaces the look.
 * @typedef {(x: number, y: number) => number} Pattern From centimetres on the sheet to about 0..1.
 * @typedef {object} Look
 * @property {number[]} dark
 * @property {number[]} light
 * @property {number} grain Strength of the fine speckle, in levels of 255.
 * @property {(noise: Pattern, random: Random) => Pattern} tone Mixes `dark` into `light`.
 * @property {(pen: CanvasRenderingContext2D, random: Random) => void} features Draws in centimetres.
 */

const [WIDTH_CM, HEIGHT_CM] = [10, 30];
const LATTICE = 128;

/** @satisfies {Record<string, Look>} */
const LOOKS = {
  "pale-speckled": {
    dark: [168, 165, 152],
    light: [204, 202, 192],
    grain: 46,
    tone: (noise) => (x, y) => noise(0.4 * x, 0.4 * y),
    features(pen, random) {
      blobs(pen, random, 900, 0.035, "rgb(70 64 52 / 60%)");
      blobs(pen, random, 5, 0.22, "rgb(130 112 76 / 70%)");
    },
  },
  "dark-banded": {
    dark: [38, 36, 38],
    light: [112, 101, 90],
    grain: 12,
    tone(noise, random) {
      const dip = random.signed(0, 0.35);
      return (x, y) => 2.2 * noise(0.07 * x, 1.3 * (y + dip * x + 0.7 * noise(0.4 * x, 0.3 * y))) - 0.6;
    },
    features: (pen, random) => seams(pen, random, 2, 0.05, "rgb(14 12 12 / 85%)"),
  },
  "orange-cross-bedded": {
    dark: [104, 66, 38],
    light: [178, 112, 58],
    grain: 18,
    tone(noise, random) {
      const dips = Array.from({ length: 9 }, () => random.signed(0.1, 0.7));
      return (x, y) => {
        const set = Math.floor((y + 0.15 * x + 1.5 * noise(0.2 * x, 0.2 * y)) / 5);
        return 1.6 * noise(0.2 * x + 7 * set, 2.2 * (y + dips[set] * x)) - 0.3;
      };
    },
    features: (pen, random) => blobs(pen, random, 70, 0.07, "rgb(60 40 26 / 55%)"),
  },
  "olive-cracked": {
    dark: [92, 90, 62],
    light: [140, 134, 102],
    grain: 30,
    tone: (noise) => (x, y) => noise(0.7 * x, 0.9 * y),
    features: (pen, random) => seams(pen, random, 4, 0.08, "rgb(22 20 14 / 90%)"),
  },
  veined: {
    dark: [112, 112, 102],
    light: [174, 172, 160],
    grain: 10,
    tone: (noise) => (x, y) => 1.5 * noise(0.8 * x, 0.6 * y) - 0.25,
    features(pen, random) {
      seams(pen, random, 3, 0.7, "rgb(66 96 76 / 75%)");
      seams(pen, random, 4, 0.16, "rgb(236 234 226 / 85%)");
    },
  },
  vuggy: {
    dark: [122, 106, 92],
    light: [170, 158, 148],
    grain: 22,
    tone: (noise) => (x, y) => noise(0.5 * x, 0.35 * y),
    features(pen, random) {
      blobs(pen, random, 160, 0.13, "rgb(78 60 42 / 70%)");
      blobs(pen, random, 16, 0.5, "rgb(36 28 20 / 85%)");
    },
  },
};

/** @param {Rock} rock @param {number} height In pixels. */
export async function paintRock(rock, height) {
  const random = new Random(rock.seed);
  const width = Math.round((height * WIDTH_CM) / HEIGHT_CM);
  const pen = blank(width, height);
  if (rock.photo) {
    const [across, down] = [random.pick([-1, 1]), random.pick([-1, 1])];
    pen.setTransform(across, 0, 0, down, width / 2, height / 2);
    pen.drawImage(await loadImage(rock.photo), -width / 2, -height / 2, width, height);
    return pen.canvas;
  }

  /** @type {Look} */
  const { dark, light, grain, tone, features } = LOOKS[rock.look];
  const noise = valueNoise(random);
  const toneAt = tone(fractal(noise), random);
  const image = new ImageData(width, height);
  const { data } = image;
  const cmPerPixel = HEIGHT_CM / height;
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++, at += 4) {
      const x = column * cmPerPixel;
      const y = row * cmPerPixel;
      const mix = MathUtils.clamp(toneAt(x, y), 0, 1);
      const speckle = grain * (noise(21 * x + 6 * y, 21 * y - 6 * x) + noise(7 * x - 3 * y, 7 * y + 3 * x) / 2 - 0.75);
      for (let c = 0; c < 3; c++) data[at + c] = dark[c] + (light[c] - dark[c]) * mix + speckle;
      data[at + 3] = 255;
    }
  }
  pen.putImageData(image, 0, 0);
  pen.scale(1 / cmPerPixel, 1 / cmPerPixel);
  features(pen, random);
  return pen.canvas;
}

/** @param {Random} random @returns {Pattern} */
function valueNoise(random) {
  const lattice = Float32Array.from({ length: LATTICE ** 2 }, () => random.next());
  /** @type {Pattern} */
  const node = (i, j) => lattice[(j & (LATTICE - 1)) * LATTICE + (i & (LATTICE - 1))];
  const ease = (/** @type {number} */ t) => t * t * (3 - 2 * t);
  return (x, y) => {
    const i = Math.floor(x);
    const j = Math.floor(y);
    const across = ease(x - i);
    const above = MathUtils.lerp(node(i, j), node(i + 1, j), across);
    const below = MathUtils.lerp(node(i, j + 1), node(i + 1, j + 1), across);
    return MathUtils.lerp(above, below, ease(y - j));
  };
}

/** @param {Pattern} noise @returns {Pattern} */
function fractal(noise) {
  return (x, y) => 0.55 * noise(x, y) + 0.3 * noise(2.3 * x + 31, 2.3 * y + 17) + 0.15 * noise(5.1 * x + 59, 5.1 * y + 83);
}

/**
 * Ragged patches: grains, stains and vugs.
 * @param {CanvasRenderingContext2D} pen @param {Random} random @param {number} count @param {number} maxRadius @param {string} color
 */
function blobs(pen, random, count, maxRadius, color) {
  pen.fillStyle = color;
  for (let n = 0; n < count; n++) {
    const [x, y] = [random.between(0, WIDTH_CM), random.between(0, HEIGHT_CM)];
    const radius = maxRadius * random.between(0.3, 1);
    const stretch = random.between(0.7, 1.6);
    pen.beginPath();
    for (let angle = 0; angle < 2 * Math.PI; angle += 0.45) {
      const reach = radius * random.between(0.7, 1.2);
      pen.lineTo(x + reach * Math.cos(angle), y + reach * stretch * Math.sin(angle));
    }
    pen.fill();
  }
}

/**
 * Wandering ribbons across the sheet: cracks and veins.
 * @param {CanvasRenderingContext2D} pen @param {Random} random @param {number} count @param {number} maxWidth @param {string} color
 */
function seams(pen, random, count, maxWidth, color) {
  pen.fillStyle = color;
  for (let n = 0; n < count; n++) {
    const wander = fractal(valueNoise(random));
    const [middle, slope] = [random.between(2, HEIGHT_CM - 2), random.signed(0, 1.2)];
    const spine = Array.from({ length: 101 }, (_, i) => {
      const x = (i * WIDTH_CM) / 100;
      const y = middle + slope * (x - WIDTH_CM / 2) + 1.6 * wander(0.7 * x, 0) + random.signed(0, 0.03);
      return { x, y, thickness: 1.5 * maxWidth * wander(x, 40) };
    });
    pen.beginPath();
    for (const { x, y } of spine) pen.lineTo(x, y);
    for (const { x, y, thickness } of spine.toReversed()) pen.lineTo(x, y + thickness);
    pen.fill();
  }
}
