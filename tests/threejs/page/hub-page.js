// Draws hub.html's capture view from the URL parameters `record`, `capture` and, optionally, `fault`.
import { blank, load, loadImage } from "./canvas.js";
import { drawHub } from "./hub.js";
import { Stage } from "./stage.js";

const query = new URLSearchParams(location.search);
const [recordUrl, captureUrl] = [query.get("record"), query.get("capture")];
if (!recordUrl || !captureUrl) throw new Error("hub.html needs ?record=URL&capture=URL");

const record = await (await load(recordUrl)).json();
const capture = await loadImage(captureUrl);
const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("capture-view"));
const context = blank(Math.round((capture.height * 9) / 16), capture.height, canvas);
drawHub(new Stage({ antialias: true }), context, { record, capture, fault: query.get("fault") ?? undefined });
canvas.toggleAttribute("data-ready", true);
