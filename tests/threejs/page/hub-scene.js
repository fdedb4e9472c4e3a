// An invented Hub's canvas: the core and its marks as solids in one three.js scene, with a depth buffer and lights.
import * as THREE from "three";
import { Line2 } from "three/addons/lines/Line2.js";
import { LineGeometry } from "three/addons/lines/LineGeometry.js";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LENGTH, positionOf } from "../model/core.js";
import { hubView } from "../model/hub.js";
import { readRecord } from "../model/record.js";
import { liftedPosition, loopOf, strokesOf } from "../model/solids.js";
import { bareGeometries, discGeometry, skinGeometry } from "./geometry.js";
import { drawBackdrop, drawGizmo, drawLabels } from "./hub-trim.js";
import { skinOf } from "./hub.js";
import { TONE_MAPPINGS } from "./stage.js";

/** @import { SceneLook } from "../invent/hub-look.js" */
/** @import { Core, Trio } from "../model/core.js" */
/** @import { Stroke } from "../model/solids.js" */
/** @import { HubInput } from "./hub.js" */
/** @import { Lamp, Skin } from "./stage.js" */
/**
 * @typedef {object} HubScene
 * @property {SceneLook} look
 * @property {Trio[]} [discTrios] The discs are drawn from these, and not from the trios whose marks are drawn.
 */

/** Lights the marks of a Hub whose core is unlit. @type {Lamp} */
const MARK_LAMP = { turnDeg: 25, ambient: 0.55, strength: 0.6, falloff: 0 };
/** A line lifted less than this sinks into the core, so such a Hub gives the core a polygon offset. */
const CLEAR_LIFT_MM = 0.3;
const RIM_WIDTH = 1.5;
const GRID = { sizeCm: 120, cells: 24, colors: { dark: "#4C586E", light: "#B4BAC4" } };

/** @type {THREE.WebGLRenderer | undefined} */
let renderer;

/** Fills the context's canvas. @param {CanvasRenderingContext2D} context @param {HubInput} input @param {HubScene} scene */
export function drawHubScene(context, input, { look, discTrios }) {
  const { width, height } = context.canvas;
  const { core, aspect } = readRecord(input.record);
  const drawn = input.misread ?? core;
  const view = hubView(core, { width, height, orbit: input.orbit });
  const scene = new THREE.Scene().add(
    ...coreMeshes(core, skinOf(input, core, input.capture.height, aspect), look),
    ...markMeshes(drawn, look),
    ...(discTrios ?? drawn.trios).flatMap((trio) => discMeshes(core, trio, look)),
    ...lights(core, look.grade.lamp ?? MARK_LAMP),
  );
  if (look.grid) scene.add(floor(core, input.orbit?.rollDeg ?? 0, look));

  renderer ??= new THREE.WebGLRenderer({ alpha: true, antialias: true });
  renderer.setSize(width, height, false);
  renderer.toneMapping = look.grade.toneMapping ? TONE_MAPPINGS[look.grade.toneMapping] : THREE.NoToneMapping;
  renderer.toneMappingExposure = look.grade.exposure ?? 1;
  renderer.render(scene, view.camera);

  drawBackdrop(context, look);
  context.drawImage(renderer.domElement, 0, 0);
  drawLabels(context, view, drawn, look);
  if (look.gizmo) drawGizmo(context, view, look);
  // The materials are kept, because three.js would otherwise compile their shaders again for the next scene.
  scene.traverse((object) => {
    if (!(object instanceof THREE.Mesh || object instanceof THREE.Line)) return;
    object.geometry.dispose();
    object.material.map?.dispose();
  });
}

/** @param {boolean} lit @param {THREE.MeshBasicMaterialParameters} parameters */
const surface = (lit, parameters) => (lit ? new THREE.MeshPhongMaterial(parameters) : new THREE.MeshBasicMaterial(parameters));

/** @param {Core} core @param {Skin} skin @param {SceneLook} look */
function coreMeshes(core, skin, { grade, bare, stroke, liftMm, pixelRatio }) {
  const map = Object.assign(new THREE.Texture(skin.image), { flipY: false, colorSpace: THREE.SRGBColorSpace, anisotropy: 4, needsUpdate: true });
  const offset = "lineWidth" in stroke && liftMm < CLEAR_LIFT_MM
    ? { polygonOffset: true, polygonOffsetFactor: 1 + (stroke.lineWidth * pixelRatio) / 2, polygonOffsetUnits: 4 }
    : {};
  const Material = grade.lamp ? THREE.MeshLambertMaterial : THREE.MeshBasicMaterial;
  return [
    new THREE.Mesh(skinGeometry(core, skin), new Material({ map, ...offset })),
    ...bareGeometries(core, skin).map((geometry) => new THREE.Mesh(geometry, new Material({ color: bare, ...offset }))),
  ];
}

/** @param {Core} core @param {SceneLook} look */
function markMeshes(core, { stroke, liftMm, dot, pixelRatio, tonedMarks: toneMapped }) {
  const strokes = strokesOf(core, liftMm).map((each) =>
    "lineWidth" in stroke ? line(each, { linewidth: stroke.lineWidth * pixelRatio, toneMapped }) : tube(each, stroke.tubeRadiusMm, toneMapped),
  );
  const dots = core.trios.flatMap(({ color, points }) =>
    points.map((spot) => {
      const sphere = new THREE.SphereGeometry(dot.radiusMm / 10, 24, 16).translate(...liftedPosition(core, spot, liftMm).toArray());
      return new THREE.Mesh(sphere, surface(dot.lit, { color, toneMapped }));
    }),
  );
  return [...strokes, ...dots];
}

/** @param {Stroke} stroke @param {ConstructorParameters<typeof LineMaterial>[0]} parameters */
const line = ({ color, points }, parameters) =>
  new Line2(new LineGeometry().setPositions(points.flatMap((point) => point.toArray())), new LineMaterial({ color, ...parameters }));

/** @param {Stroke} stroke @param {number} radiusMm @param {boolean} toneMapped */
function tube({ color, points }, radiusMm, toneMapped) {
  const geometry = new THREE.TubeGeometry(new THREE.CatmullRomCurve3(points), points.length - 1, radiusMm / 10, 12);
  return new THREE.Mesh(geometry, surface(true, { color, toneMapped }));
}

/** @param {Core} core @param {Trio} trio @param {SceneLook} look */
function discMeshes(core, trio, { disc, pixelRatio, tonedMarks: toneMapped }) {
  if (!disc) return [];
  const points = loopOf(core, trio, disc.width);
  const shared = { toneMapped, transparent: true, depthTest: disc.depthTested, depthWrite: false };
  const face = surface(false, { ...shared, color: trio.color, opacity: disc.opacity, side: THREE.DoubleSide });
  const rim = disc.rim ? [line({ color: trio.color, points }, { ...shared, linewidth: RIM_WIDTH * pixelRatio })] : [];
  return [new THREE.Mesh(discGeometry(points), face), ...rim];
}

/** @param {Core} core @param {Lamp} lamp */
function lights(core, { turnDeg, ambient, strength }) {
  const sun = new THREE.DirectionalLight("#FFFFFF", Math.PI * strength);
  sun.position.copy(positionOf(core, { deg: core.centreDeg + turnDeg, z: 1 }));
  return [new THREE.AmbientLight("#FFFFFF", Math.PI * ambient), sun];
}

/** A grid under the core, whether that stands or lies. It is never drawn over the core. @param {Core} core @param {number} rollDeg @param {SceneLook} look */
function floor(core, rollDeg, { theme }) {
  const grid = new THREE.GridHelper(GRID.sizeCm, GRID.cells, GRID.colors[theme], GRID.colors[theme]);
  const lying = Math.abs(rollDeg) > 45;
  const below = lying ? positionOf(core, { deg: core.centreDeg + 90 * Math.sign(rollDeg), z: 0 }) : new THREE.Vector3(0, 0, -LENGTH / 2);
  grid.quaternion.setFromUnitVectors(grid.up, below.clone().normalize());
  grid.position.set(0, 0, LENGTH / 2).add(below);
  grid.renderOrder = -1;
  grid.material.depthWrite = false;
  return grid;
}
