// Draws sweep-hub.html from the URL parameters `record` and `image`. It lays the image by the npm package's example, or by the
// `matrix` that `inspect` gives. `bug` plants one of the faults below.
import { resolveCore, uvAt } from "boresight/examples/mapping.ts";
import * as THREE from "three";
import { positionOf } from "../model/core.js";
import { liftedPosition, strokesOf } from "../model/solids.js";
import { View } from "../model/view.js";
import { load, loadImage } from "./canvas.js";
import { bareGeometries, skinGeometry } from "./geometry.js";

/** @import { Core, Spot } from "../model/core.js" */

const [LIFT_MM, TUBE_CM, DOT_CM] = [0.5, 0.05, 0.17];
const { degToRad, radToDeg } = THREE.MathUtils;

const query = new URLSearchParams(location.search);
const record = await (await load(query.get("record") ?? "")).json();
const image = await loadImage(query.get("image") ?? "");
/** @type {number[][] | null} */
const matrix = JSON.parse(query.get("matrix") ?? "null");

const device = record.device_info;
const lines = record.bohAngles ?? record.boh_lines ?? device.boh_lines ?? {};
/** @type {[number, number]} */
const bohDeg = [lines.line1_angle ?? lines.line1Angle ?? lines[0] ?? 90, lines.line2_angle ?? lines.line2Angle ?? lines[1] ?? 90];
const mapping = { ...(query.get("bug") === "default-fov" && { fov: 45 }), ...device.cylinder_mapping };
const resolved = resolveCore(device.cylinder_diameter, bohDeg, mapping);

/** @type {(point: { x: number, y: number, z: number }) => Spot} */
const spotOf = ({ x, y, z }) => ({ deg: radToDeg(Math.atan2(y, x)), z });
/** @type {Core} */
const core = {
  diameter: device.cylinder_diameter ?? "H",
  fov: radToDeg(resolved.fov),
  centreDeg: radToDeg(resolved.side),
  bohDeg,
  trios: record.point_trios.map((/** @type {any} */ trio) => ({ ...trio, points: trio.points.map(spotOf) })),
};

/** @param {Spot} spot */
function pixelOf(spot) {
  if (!matrix) {
    const [u, v] = uvAt(resolved, image, degToRad(spot.deg), spot.z / 100);
    return { x: u * image.width, y: (1 - v) * image.height };
  }
  const point = [...positionOf(core, spot).divideScalar(100), 1];
  const [x, y, w] = matrix.map((row) => row.reduce((sum, value, i) => sum + value * point[i], 0));
  return { x: x / w, y: y / w };
}

const skin = { image, pixelOf, arcDeg: radToDeg(resolved.arcWidth), centreDeg: radToDeg(resolved.arcStart + resolved.arcWidth / 2) };
const map = Object.assign(new THREE.Texture(image), { flipY: false, colorSpace: THREE.SRGBColorSpace, needsUpdate: true });
/** @type {(geometry: THREE.BufferGeometry, color: string) => THREE.Mesh} */
const solid = (geometry, color) => new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ color }));
const scene = new THREE.Scene().add(
  new THREE.Mesh(skinGeometry(core, skin), new THREE.MeshBasicMaterial({ map })),
  ...bareGeometries(core, skin).map((geometry) => solid(geometry, "#808080")),
  ...strokesOf(core, LIFT_MM).map(({ color, points }) => solid(new THREE.TubeGeometry(new THREE.CatmullRomCurve3(points), points.length - 1, TUBE_CM), color)),
  ...core.trios.flatMap(({ color, points }) =>
    points.map((spot) => solid(new THREE.SphereGeometry(DOT_CM).translate(...liftedPosition(core, spot, LIFT_MM).toArray()), color)),
  ),
);

const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
new THREE.WebGLRenderer({ canvas, antialias: true }).render(scene, new View(core, "perspective", canvas.width, canvas.height).camera);
canvas.toggleAttribute("data-ready", true);
