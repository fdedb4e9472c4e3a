// field.html: a Field that shows its camera and takes taps. Like a real one, it wants a button pressed before each trio and a
// dialog filled in after it, and it lightens the picture and shows only its middle. The URL's `bug` plants a fault.
import * as THREE from "three";
import { radiusOf } from "../model/core.js";
import { traceMarks } from "../model/marks.js";
import { writeRecord } from "../model/record.js";
import { View } from "../model/view.js";
import { blank, burnMarks, encode } from "./canvas.js";

/** @import { Core, Spot } from "../model/core.js" */
/** @import { Style } from "./canvas.js" */

const ZOOM = 1.6;
const COLORS = ["#3B82F6", "#F59E0B"];
/** @type {Style} */
const STYLE = { lineWidth: 3, dotRadius: 6, outline: "white", shadowBlur: 0, shadowOffset: 0, cap: "round", order: ["boh", "tick", "dot", "ellipse"] };

const bug = new URLSearchParams(location.search).get("bug");
const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((css) => Math.round(css * devicePixelRatio));
const context = blank(width, height, canvas);
/** @type {Core} */
const core = { diameter: "N", fov: 48, centreDeg: 90, bohDeg: [83.5, 99], trios: [] };
const view = new View(core, "perspective", width, height);
/** The trio that is being tapped. @type {Spot[] | undefined} */
let tapped;

const video = Object.assign(document.createElement("video"), { muted: true });
video.srcObject = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment" } });
await video.play();

/** @param {CanvasRenderingContext2D} pen @param {{ downPx?: number, stretch?: number }} [error] */
function draw(pen, { downPx = 0, stretch = 1 } = {}) {
  const scale = (ZOOM * height) / video.videoHeight;
  const [w, h] = [video.videoWidth * scale * stretch, video.videoHeight * scale];
  pen.drawImage(video, (width - w) / 2, (height - h) / 2 + downPx, w, h);
  pen.fillStyle = "rgb(255 255 255 / 20%)";
  pen.fillRect(0, 0, width, height);
  burnMarks(pen, traceMarks(view), STYLE);
}

/** The surface under a pixel. @param {number} x @param {number} y @returns {Spot} */
function spotAt(x, y) {
  const caster = new THREE.Raycaster();
  caster.setFromCamera(new THREE.Vector2((2 * x) / width - 1, 1 - (2 * y) / height), view.camera);
  const { origin, direction } = caster.ray;
  const [from, way] = [origin, direction].map((vector) => new THREE.Vector2(vector.x, vector.y));
  const reach = Math.sqrt(from.dot(way) ** 2 - way.lengthSq() * (from.lengthSq() - radiusOf(core) ** 2));
  const hit = caster.ray.at((-from.dot(way) - reach) / way.lengthSq(), new THREE.Vector3());
  return { deg: THREE.MathUtils.radToDeg(Math.atan2(hit.y, hit.x)), z: hit.z };
}

document.getElementById("add")?.addEventListener("click", () => (tapped = []));
canvas.addEventListener("click", ({ clientX, clientY }) => {
  tapped?.push(spotAt((clientX + (bug === "taps" ? 3 : 0)) * devicePixelRatio, clientY * devicePixelRatio));
  if (tapped?.length !== 3) return;
  core.trios.push({ id: `trio-${core.trios.length + 1}`, color: COLORS[core.trios.length], points: tapped });
  tapped = undefined;
  draw(context);
  document.querySelector("dialog")?.showModal();
});

function save() {
  const saved = blank(width, height);
  draw(saved, { photo: { downPx: 5 }, stretch: { stretch: 1.05 } }[bug ?? ""]);
  return { record: writeRecord("live", core, { depthM: 100 }, height), jpeg: encode(saved.canvas, "jpg", 92) };
}

Object.assign(window, { save });
// The first frame may not have come yet.
video.requestVideoFrameCallback(() => {
  draw(context);
  document.getElementById("add")?.removeAttribute("disabled");
});
