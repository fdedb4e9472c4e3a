// Mounts the capture view from the URL parameters `record`, `capture` and, optionally, `fault` and `plain`.
import { createElement } from "react";
import { createRoot } from "react-dom/client";
import { load, loadImage } from "../page/canvas.js";
import { CaptureView } from "./capture-view.js";

const FAULTS = ["boh-3px", "linear-uv", "disc-tilted"];

const query = new URLSearchParams(location.search);
const [recordUrl, captureUrl, fault] = [query.get("record"), query.get("capture"), query.get("fault") || undefined];
if (!recordUrl || !captureUrl) throw new Error("the page needs ?record=URL&capture=URL");
if (fault && !FAULTS.includes(fault)) throw new Error(`unknown fault ${fault}; choose from ${FAULTS.join(", ")}`);

const record = await (await load(recordUrl)).json();
const capture = await loadImage(captureUrl);
const host = /** @type {HTMLElement} */ (document.getElementById("hub"));
const size = { width: host.clientWidth, height: host.clientHeight };
createRoot(host).render(createElement(CaptureView, { record, capture, size, fault, plain: query.has("plain") }));
