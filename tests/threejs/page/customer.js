// What a customer does to an image before support gets it: a phone's screenshot, a scribble, a messenger's resizing.
import { Random } from "../model/random.js";

/** @typedef {{ kind: "gallery" | "chat" | "scribble" | "sent", seed: string, isMessaged: boolean }} Handling */
/** @typedef {(image: ImageBitmap, random: Random) => CanvasRenderingContext2D} Handler */

const PHONES = [[1080, 2340], [1170, 2532], [720, 1600], [828, 1792], [1440, 3088]];
const PENS = ["#FF3B30", "#E61B1B", "#FF0000", "#FFCC00", "#007AFF", "#34C759", "#FF00FF"];
/** The longest side that a messenger keeps. */
const MESSENGER_PX = [1280, 1600];

/** @type {(width: number, height: number) => CanvasRenderingContext2D} */
function sheet(width, height) {
  const context = /** @type {CanvasRenderingContext2D} */ (Object.assign(document.createElement("canvas"), { width, height }).getContext("2d"));
  return Object.assign(context, { imageSmoothingQuality: "high" });
}

/** A phone's screen, with its status bar and its buttons. @type {(random: Random, page: string, ink: string) => CanvasRenderingContext2D} */
function screen(random, page, ink) {
  const [width, height] = random.pick(PHONES);
  const context = Object.assign(sheet(width, height), { fillStyle: page });
  context.fillRect(0, 0, width, height);
  Object.assign(context, { fillStyle: ink, font: `${width / 24}px sans-serif` });
  for (const [text, x, y] of /** @type {const} */ ([["9:41", 0.05, 0.03], ["84%", 0.85, 0.03], ["< Fotos", 0.04, 0.075], ["Compartir", 0.08, 0.97], ["Editar", 0.44, 0.97], ["Borrar", 0.76, 0.97]])) {
    context.fillText(text, x * width, y * height);
  }
  return context;
}

/** @type {Record<Handling["kind"], Handler>} */
const HANDLERS = {
  gallery(image, random) {
    const context = random.chance(0.7) ? screen(random, "#000", "#FFF") : screen(random, "#FFF", "#111");
    const { width, height } = context.canvas;
    const scale = Math.min((height * random.between(0.72, 0.84)) / image.height, width / image.width);
    const [across, along] = [image.width * scale, image.height * scale];
    context.drawImage(image, (width - across) / 2, (height - along) / 2 + height * random.between(0, 0.02), across, along);
    return context;
  },
  chat(image, random) {
    const [page, bubble, ink] = random.pick([["#EFE7DE", "#D9FDD3", "#111"], ["#0B141A", "#005C4B", "#EEE"], ["#FFF", "#E9E9EB", "#111"]]);
    const context = screen(random, page, ink);
    const { width, height } = context.canvas;
    context.fillText("Hola, la línea no calza", width * 0.08, height * 0.13);
    const scale = Math.min((height * random.between(0.5, 0.7)) / image.height, (0.7 * width) / image.width);
    const [across, along, pad] = [image.width * scale, image.height * scale, width / 90];
    const [x, y] = [width * 0.94 - across, height * 0.18];
    context.fillStyle = bubble;
    context.beginPath();
    context.roundRect(x - pad, y - pad, across + 2 * pad, along + 2 * pad, 2 * pad);
    context.fill();
    context.drawImage(image, x, y, across, along);
    return context;
  },
  scribble(image, random) {
    const context = HANDLERS.sent(image, random);
    const [x, y] = [middleOfCore(context), image.height * random.between(0.35, 0.7)];
    Object.assign(context, { strokeStyle: random.pick(PENS), lineWidth: random.between(3, 7), lineCap: "round" });
    const [across, along] = [image.height * random.between(0.09, 0.16), image.height * random.between(0.04, 0.09)];
    context.beginPath();
    if (random.chance(0.7)) context.ellipse(x, y, across, along, random.between(-0.3, 0.3), 0, 2 * Math.PI);
    else for (const [right, down] of [[2 * across, -2 * along], [0, 0], [30, 2], [0, 0], [14, -26]]) context.lineTo(x + right, y + down);
    context.stroke();
    return context;
  },
  sent(image) {
    const context = sheet(image.width, image.height);
    context.drawImage(image, 0, 0);
    return context;
  },
};

/** The median of the columns, each counted by how often it changes from row to row. A page is flat, and rock is not.
 * @param {CanvasRenderingContext2D} context */
function middleOfCore(context) {
  const { data, width, height } = context.getImageData(0, 0, context.canvas.width, context.canvas.height);
  const green = (/** @type {number} */ x, /** @type {number} */ y) => data[4 * (y * width + x) + 1];
  const columns = [];
  for (let x = 0; x < width; x++) {
    for (let y = Math.round(height * 0.4); y < height * 0.7; y += 3) if (Math.abs(green(x, y) - green(x, y + 3)) > 3) columns.push(x);
  }
  return columns[columns.length >> 1] ?? width / 2;
}

/** Takes an image file in base 64, and gives a JPEG in the same. @param {string} base64 @param {Handling} handling */
export async function handle(base64, { kind, seed, isMessaged }) {
  const random = new Random(seed);
  const { canvas } = HANDLERS[kind](await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))])), random);
  const scale = isMessaged ? Math.min(random.pick(MESSENGER_PX) / Math.max(canvas.width, canvas.height), 1) : 1;
  const sent = sheet(Math.round(canvas.width * scale), Math.round(canvas.height * scale));
  sent.drawImage(canvas, 0, 0, sent.canvas.width, sent.canvas.height);
  return sent.canvas.toDataURL("image/jpeg", isMessaged ? random.between(0.7, 0.85) : 0.93).split(",")[1];
}
