// The Field stand-in: turns a plan into the image files of a simulated capture.
import { LENGTH } from "../model/core.js";
import { traceMarks } from "../model/marks.js";
import { View } from "../model/view.js";
import { viewOf } from "../plan/draft.js";
import { burnLabels, burnOutline, drawSurround } from "./app.js";
import { applyEdit, blank, burnCaption, burnMarks, encode } from "./canvas.js";
import { drawHub } from "./hub.js";
import { drawHubScene } from "./hub-scene.js";
import { paintOver } from "./paint.js";
import { paintRock } from "./rock.js";
import { Stage } from "./stage.js";
import { putOnPage } from "./window.js";

/** @import { Core } from "../model/core.js" */
/** @import { HubPlan, Plan, TexturePlan } from "../plan/draft.js" */
/** @import { Skin } from "./stage.js" */

const MAX_ROCK_HEIGHT = 1920;
const MAX_TEXTURE_HEIGHT = 1280;
const SIDE_FILE_QUALITY = 92;

const stage = new Stage({ antialias: true });

/** @param {Plan} plan @param {unknown} record @returns {Promise<Record<string, string>>} File names, and their bytes in base64. */
export async function shoot(plan, record) {
  const rock = await paintRock(plan.rock, Math.min(plan.height, MAX_ROCK_HEIGHT));
  if (plan.paint) paintOver(rock, plan.core, plan.paint);
  const capture = plan.edits.reduce(applyEdit, photograph(plan, rock));
  const files = { [`field.${plan.format}`]: encode(capture, plan.format, plan.quality) };

  if (plan.texture) {
    const sheet = plan.texture.rock ? await paintRock(plan.texture.rock, rock.height) : rock;
    files["texture.jpg"] = encode(unroll(plan, plan.texture, sheet), "jpg", SIDE_FILE_QUALITY);
  }
  if (plan.hub) {
    const { format, quality = SIDE_FILE_QUALITY } = plan.hub;
    files[`hub.${format}`] = encode(screenshot(plan.hub, record, capture), format, quality);
  }
  return files;
}

/** A screenshot of a Hub that was given a PNG. Both are in base64. @param {HubPlan} hub @param {unknown} record @param {string} png */
export async function shootHub(hub, record, png) {
  const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${png}`)).blob());
  const context = blank(image.width, image.height);
  context.drawImage(image, 0, 0);
  return encode(screenshot(hub, record, context.canvas), hub.format, hub.quality ?? SIDE_FILE_QUALITY);
}

/** @param {HubPlan} hub @param {unknown} record @param {HTMLCanvasElement} capture */
function screenshot({ width, height, fault, mistake, misread, orbit, look, scene, drawnShare, page }, record, capture) {
  const context = blank(width, height);
  const input = { record, capture, fault, mistake, misread, orbit, look };
  if (scene) drawHubScene(context, input, scene);
  else drawHub(stage, context, input);
  if (drawnShare !== undefined) {
    context.fillStyle = look?.backdrop ?? "#000000";
    context.fillRect(0, Math.round(drawnShare * height), width, height);
  }
  return page ? putOnPage(context.canvas, page) : context.canvas;
}

/** @param {Plan} plan @param {HTMLCanvasElement} rock */
function photograph(plan, rock) {
  const view = viewOf(plan);
  const context = blank(view.width, view.height);
  context.fillStyle = plan.backdrop;
  context.fillRect(0, 0, view.width, view.height);
  if (plan.app) drawSurround(context, view, rock);
  const shading = plan.projection === "unwrap" ? 0 : plan.shading;
  context.drawImage(photographRock(view, rock, shading), 0, 0);
  if (plan.app) burnOutline(context, view);
  if (plan.marked) burnMarks(context, traceMarks(view, plan.habits), plan.style);
  if (plan.app) burnLabels(context, plan.app);
  if (plan.caption) burnCaption(context, plan.caption);
  return context.canvas;
}

/** The core alone, on a canvas that is valid until the next draw. @param {View} view @param {HTMLCanvasElement} rock @param {number} shading */
export const photographRock = (view, rock, shading) => stage.draw(view, { ...skinOf(view.core, rock, view.arcDeg), shading });

/** The bare rock, flat over the recorded arc. @param {Plan} plan @param {TexturePlan} texture @param {HTMLCanvasElement} rock */
function unroll(plan, { shiftDeg, shiftCm, stretch }, rock) {
  const height = Math.min(plan.height, MAX_TEXTURE_HEIGHT);
  const view = new View(plan.claim, "unwrap", Math.round(0.35 * height), height);
  const skin = skinOf(plan.core, rock, view.arcDeg);
  /** @type {Skin["pixelOf"]} */
  const pixelOf = ({ deg, z }) => skin.pixelOf({ deg: deg - shiftDeg, z: LENGTH / 2 + (z - shiftCm - LENGTH / 2) / stretch });
  const context = blank(view.width, view.height);
  context.drawImage(stage.draw(view, { ...skin, pixelOf }), 0, 0);
  return context.canvas;
}

/** The sheet covers the near half, and is mirrored beyond it. @param {Core} core @param {HTMLCanvasElement} rock @param {number} arcDeg @returns {Skin} */
function skinOf(core, rock, arcDeg) {
  const sheet = new View({ ...core, arcDeg: 180 }, "unwrap", rock.width, rock.height);
  return { image: rock, pixelOf: (spot) => sheet.project(spot), arcDeg, minified: true };
}
