// The page's half of the benchmark's peer: one case in, one PNG out, with the renderer and canvas reused.
import { blank, encode, load, loadImage } from "./canvas.js";
import { drawHub } from "./hub.js";
import { Stage } from "./stage.js";

/** @import { Projection } from "../model/view.js" */

const stage = new Stage({ antialias: false });
const canvas = document.createElement("canvas");

export const driver = () => stage.driver;

/**
 * Hub's view at the capture's size, as a PNG in base64. `toBlob` would wait for the page to be idle.
 * @param {{ record: string, capture: string, texture?: string, projection: Projection }} job The files are URLs.
 */
export async function replay(job) {
  const [record, capture, texture] = await Promise.all([
    load(job.record).then((response) => response.json()),
    loadImage(job.capture),
    job.texture ? loadImage(job.texture) : undefined,
  ]);
  drawHub(stage, blank(capture.width, capture.height, canvas), { record, capture, texture, projection: job.projection, keepBands: true });
  capture.close();
  texture?.close();
  return encode(canvas, "png");
}
