// Turns a capture of an invented app into an image file.
import { LENGTH } from "../model/core.js";
import { traceMarks } from "../model/marks.js";
import { sizeLook } from "../invent/look.js";
import { RuledView, editsOf, savedAt } from "../invent/ruled-view.js";
import { applyEdit, blank, burnCaption, encode } from "./canvas.js";
import { photographRock } from "./field.js";
import { burnInventedMarks, burnMarkLabels } from "./marks.js";
import { paintRock } from "./rock.js";
import { drawSolids } from "./solids.js";

/** @import { Capture } from "../invent/capture.js" */
/** @import { Look } from "../invent/look.js" */
/** @import { Rule } from "../invent/rule.js" */
/** @import { Mark } from "../model/marks.js" */
/** @import { Rock } from "./rock.js" */

/** A thumbnail is enough to judge a rock's colours, and still shows a pencil line. */
const THUMBNAIL_ROWS = 240;
/** A mark is faint where it changes the rock by less than this distance in RGB. It may be so on this share of a rock. */
const FAINT = { distance: 70, share: 0.01 };
/** A textured backdrop is coarse, dimmed rock, like a bench out of focus. */
const BENCH = { rows: 300, veil: "rgb(20 16 12 / 55%)" };
/** The caption's size and its distance from the corner, in pixels. It is small print, which a narrow crop may cut short. */
const CAPTION = { width: 130, height: 22, inset: 4 };

/** @param {Rule} rule @param {Look} appLook @param {Capture} capture @returns {Promise<string>} The file's bytes in base64. */
export async function shootInvented(rule, appLook, { phone, core, frame, depthM, rocks, selected }) {
  const view = new RuledView(rule, core, frame);
  const look = sizeLook(appLook, { pixelRatio: phone.pixelRatio, pxPerCm: view.box().height / LENGTH });
  const marks = traceMarks(view, {
    boh1Upper: rule.boh1Upper,
    bohColors: look.bohColors,
    farSide: look.ellipse !== "near-arc",
    ticks: look.ticks === "none" ? "none" : "across",
    tickLengthCm: look.tickLengthCm,
    ticksInBohColor: look.ticks === "boh-color",
  }).map((mark) => ({ ...mark, path: mark.path.map((pixel) => savedAt(rule, frame, pixel)) }));

  const upright = blank(frame.width, frame.height);
  await drawBackdrop(upright, look.backdrop, rocks[0].seed, view.bandPx);
  const rock = await clearestRock(rocks, [...new Set(marks.map(({ color }) => color))], look.opacity);
  upright.drawImage(photographRock(view, await paintRock(rock, frame.height), look.shading), 0, 0);
  if (look.solids) upright.drawImage(drawSolids(view, look, look.solids, { boh1Upper: rule.boh1Upper, selected }), 0, 0);

  const turned = editsOf(rule).reduce(applyEdit, upright.canvas);
  const saved = blank(turned.width, turned.height);
  saved.drawImage(turned, 0, 0);
  if (!look.solids) burnFlat(saved, marks, look, `${core.diameter} core, ${depthM} m`);
  return encode(saved.canvas, look.format, look.quality);
}

/** Text goes under the marks, so that it hides none of them. @param {CanvasRenderingContext2D} saved @param {Mark[]} marks @param {Look} look @param {string} text */
function burnFlat(saved, marks, look, text) {
  const rect = [CAPTION.inset, CAPTION.inset, CAPTION.width, CAPTION.height];
  if (look.caption) burnCaption(saved, { rect, fill: "rgb(0 0 0 / 60%)", rows: [{ text, color: "#FFFFFF" }] });
  if (look.labels) burnMarkLabels(saved, marks, look);
  burnInventedMarks(saved, marks, look);
}

/** Leaves the bands black. @param {CanvasRenderingContext2D} context @param {string} backdrop @param {string} seed @param {number} bandPx */
async function drawBackdrop(context, backdrop, seed, bandPx) {
  const { width, height } = context.canvas;
  const [top, rows] = [Math.round(bandPx), height - 2 * Math.round(bandPx)];
  if (backdrop === "textured") context.drawImage(await paintRock({ look: "vuggy", seed }, BENCH.rows), 0, top, width, rows);
  context.fillStyle = backdrop === "textured" ? BENCH.veil : backdrop;
  context.fillRect(0, top, width, rows);
}

/** The first rock on which every colour stands out, or else the best. @param {Rock[]} rocks @param {string[]} colors @param {number} opacity */
async function clearestRock(rocks, colors, opacity) {
  const inks = colors.map((color) => [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16)));
  const shares = [];
  for (const rock of rocks) {
    const sheet = await paintRock(rock, THUMBNAIL_ROWS);
    const data = sheet.getContext("2d")?.getImageData(0, 0, sheet.width, sheet.height).data ?? [];
    let faint = 0;
    for (let at = 0; at < data.length; at += 4) {
      if (inks.some(([r, g, b]) => opacity * Math.hypot(r - data[at], g - data[at + 1], b - data[at + 2]) < FAINT.distance)) faint++;
    }
    const share = faint / (sheet.width * sheet.height);
    if (share <= FAINT.share) return rock;
    shares.push(share);
  }
  return rocks[shares.indexOf(Math.min(...shares))];
}
