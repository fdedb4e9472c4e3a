// Draws an invented Field's marks as objects in a three.js scene, around a core that only hides what is behind it.
import * as THREE from "three";
import { Line2 } from "three/addons/lines/Line2.js";
import { LineGeometry } from "three/addons/lines/LineGeometry.js";
import { LineMaterial } from "three/addons/lines/LineMaterial.js";
import { LENGTH, positionOf, radiusOf, sectionOf } from "../model/core.js";
import { liftedPosition, loopOf } from "../model/solids.js";
import { discGeometry } from "./geometry.js";

/** @import { Look } from "../invent/look.js" */
/** @import { RuledView } from "../invent/ruled-view.js" */
/** @import { Solids } from "../invent/solids.js" */
/** @import { Spot, Trio } from "../model/core.js" */
/** @typedef {{ view: RuledView, look: Look, solids: Solids, pxPerCm: number }} Style */
/** @typedef {THREE.MeshBasicMaterialParameters & { color: string }} Paint */

const LIGHT = { ambient: 0.55, lamp: 0.55, riseCm: 1.5 };
const FAINT = 0.3;
/** How far a loop's straight pieces cut inside the surface, at most. */
const CHORD_CM = 0.002;
/** A selected trio's white edge, on each side. */
const EDGE_PX = 1.5;
/** The share of a sprite that has the trio's colour. */
const SPRITE_CORE = 0.72;
/** A disc is this many times as wide as the core. */
const DISC_WIDTH = 1.15;
const [LOOP_STEPS, TICK_STEPS] = [180, 8];
/** What is drawn later lies on top. */
const ORDER = { disc: 1, boh: 2, edge: 3, ellipse: 4, dotEdge: 5, dot: 6 };

/** @type {THREE.WebGLRenderer | undefined} */
let renderer;

/**
 * Gives a canvas that is clear around the marks, and valid until the next draw.
 * @param {RuledView} view @param {Look} look @param {Solids} solids @param {{ boh1Upper: boolean, selected?: number }} habits
 */
export function drawSolids(view, look, solids, { boh1Upper, selected }) {
  const { core } = view;
  const [low, high] = [14.5, 15.5].map((z) => view.project({ deg: core.centreDeg, z }));
  const style = { view, look, solids, pxPerCm: Math.hypot(high.x - low.x, high.y - low.y) };
  const lamp = new THREE.DirectionalLight("#FFFFFF", Math.PI * LIGHT.lamp);
  lamp.position.copy(positionOf(core, { deg: core.centreDeg + solids.lampDeg, z: LIGHT.riseCm }));
  const scene = new THREE.Scene().add(
    occluder(style),
    lamp,
    new THREE.AmbientLight("#FFFFFF", Math.PI * LIGHT.ambient),
    ...core.bohDeg.flatMap((deg, i) => boh(style, deg, (i === 0) === boh1Upper, look.bohColors[i])),
    ...core.trios.flatMap((trio, i) => trioMarks(style, trio, i === selected ? solids.selected : undefined)),
  );
  renderer ??= new THREE.WebGLRenderer({ alpha: true, antialias: true });
  renderer.setSize(view.width, view.height, false);
  renderer.render(scene, view.camera);
  scene.traverse((object) => "geometry" in object && object.geometry instanceof THREE.BufferGeometry && object.geometry.dispose());
  return renderer.domElement;
}

/** The core. It is pushed back a little, as an app must do to keep a flat stroke from sinking into it. @param {Style} style */
function occluder({ view, look, solids }) {
  const radius = radiusOf(view.core) - CHORD_CM;
  const geometry = new THREE.CylinderGeometry(radius, radius, LENGTH, 256).rotateX(Math.PI / 2).translate(0, 0, LENGTH / 2);
  const polygonOffsetFactor = solids.stroke === "line" && solids.liftMm < 0.3 ? 1 + look.bohWidth / 2 : 1;
  return new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ colorWrite: false, polygonOffset: true, polygonOffsetFactor, polygonOffsetUnits: 4 }));
}

/** @param {Style} style @param {Spot} spot */
function lifted({ view: { core }, solids: { lift, liftMm } }, spot) {
  if (lift !== "camera") return liftedPosition(core, spot, liftMm);
  return positionOf(core, spot).add(positionOf(core, { deg: core.centreDeg, z: 0 }).setLength(liftMm / 10));
}

/** @param {Style} style @param {number} deg @param {boolean} upper @param {string} color */
function boh(style, deg, upper, color) {
  const { view, look, solids } = style;
  const reach = look.tickLengthCm / 2;
  const tick = (/** @type {number} */ z) => {
    const paint = { color: look.ticks === "white" ? "#FFFFFF" : color };
    const steps = Array.from({ length: 2 * TICK_STEPS + 1 }, (_, i) => i / TICK_STEPS - 1);
    const arc = steps.map((t) => lifted(style, { deg: deg + THREE.MathUtils.radToDeg((t * reach) / radiusOf(view.core)), z }));
    if (!solids.levelTicks) return stroke(style, arc, look.ellipseWidth, paint, ORDER.boh);
    const right = new THREE.Vector3().setFromMatrixColumn(view.camera.matrixWorld, 0);
    return line(steps.map((t) => arc[TICK_STEPS].clone().addScaledVector(right, t * reach)), look.ellipseWidth, { ...paint, depthTest: false }, ORDER.boh);
  };
  const ends = (upper ? [15, 30] : [0, 15]).map((z) => lifted(style, { deg, z }));
  return [stroke(style, ends, look.bohWidth, { color }, ORDER.boh), ...(look.ticks === "none" ? [] : upper ? [20, 30] : [0, 10]).map(tick)];
}

/** @param {Style} style @param {Trio} trio @param {Solids["selected"]} selected */
function trioMarks(style, trio, selected) {
  const { view, look, solids } = style;
  const { core } = view;
  const { color } = trio;
  const spotAt = sectionOf(core, trio);
  const loop =
    solids.lift === "plane"
      ? loopOf(core, trio, 1 + solids.liftMm / 10 / radiusOf(core))
      : Array.from({ length: LOOP_STEPS + 1 }, (_, i) => lifted(style, spotAt(core.centreDeg + 360 * (i / LOOP_STEPS - 0.5))));
  const [width, radius] = [look.ellipseWidth, look.dotRadius].map((px) => px * (selected?.times ?? 1));
  const depthTest = solids.farHalf !== "whole";
  const places = trio.points.map((spot) => lifted(style, spot));
  /** @type {THREE.Object3D[]} */
  const marks = [stroke(style, loop, width, { color, depthTest }, ORDER.ellipse), ...places.map((at) => dot(style, at, radius, color))];
  if (solids.farHalf === "faint") marks.push(stroke(style, loop, width, { color, opacity: FAINT, depthFunc: THREE.GreaterDepth }, ORDER.disc));
  if (solids.discOpacity) marks.push(mesh(discGeometry(loopOf(core, trio, DISC_WIDTH)), false, { color, opacity: solids.discOpacity }, ORDER.disc));
  if (selected?.edge) {
    marks.push(stroke(style, loop, width + 2 * EDGE_PX, { color: "#FFFFFF", depthTest }, ORDER.edge));
    marks.push(...places.map((at) => flat(at, radius + EDGE_PX, "#FFFFFF", ORDER.dotEdge)));
  }
  return marks;
}

/** Every mark is blended in its order, and only the core is in the depth buffer. @param {Paint} paint */
const layered = (paint) => ({ transparent: true, depthWrite: false, ...paint });

/** @param {THREE.BufferGeometry} geometry @param {boolean} solid It is lit, and shows only its outside. @param {Paint} paint @param {number} renderOrder */
function mesh(geometry, solid, paint, renderOrder) {
  const material = solid ? new THREE.MeshPhongMaterial(layered(paint)) : new THREE.MeshBasicMaterial({ ...layered(paint), side: THREE.DoubleSide });
  return Object.assign(new THREE.Mesh(geometry, material), { renderOrder });
}

/** @param {THREE.Vector3[]} points @param {number} linewidth @param {Paint} paint @param {number} renderOrder */
function line(points, linewidth, paint, renderOrder) {
  const geometry = new LineGeometry().setPositions(points.flatMap((point) => point.toArray()));
  return Object.assign(new Line2(geometry, new LineMaterial({ ...layered(paint), linewidth })), { renderOrder });
}

/** @param {Style} style @param {THREE.Vector3[]} points @param {number} widthPx @param {Paint} paint @param {number} order */
function stroke({ solids, pxPerCm }, points, widthPx, paint, order) {
  const half = widthPx / 2 / pxPerCm;
  if (solids.stroke === "line") return line(points, widthPx, paint, order);
  if (solids.stroke === "tube") return mesh(new THREE.TubeGeometry(new THREE.CatmullRomCurve3(points), points.length - 1, half, 12), true, paint, order);
  const edges = points.flatMap((point, i) => {
    const along = points[Math.min(i + 1, points.length - 1)].clone().sub(points[Math.max(i - 1, 0)]);
    const aside = along.cross(point.clone().setZ(0)).setLength(half);
    return [point.clone().add(aside), point.clone().sub(aside)];
  });
  const faces = points.slice(1).flatMap((_, i) => [0, 1, 2, 2, 1, 3].map((corner) => 2 * i + corner));
  return mesh(new THREE.BufferGeometry().setFromPoints(edges).setIndex(faces), false, paint, order);
}

/** @param {Style} style @param {THREE.Vector3} at @param {number} radiusPx @param {string} color */
function dot({ solids, pxPerCm }, at, radiusPx, color) {
  const radius = radiusPx / pxPerCm;
  if (solids.dot === "flat") return flat(at, radiusPx, color, ORDER.dot);
  if (solids.dot !== "sprite") {
    const sphere = new THREE.SphereGeometry(radius, 32, 24).translate(at.x, at.y, at.z);
    return mesh(sphere, solids.dot === "lit-sphere", { color, depthTest: solids.sunk }, ORDER.dot);
  }
  const sprite = new THREE.Sprite(new THREE.SpriteMaterial({ map: rings([[1, "#FFFFFF"], [SPRITE_CORE, color]]), depthTest: false }));
  sprite.position.copy(at);
  sprite.scale.setScalar(2 * radius);
  return Object.assign(sprite, { renderOrder: ORDER.dot });
}

/** A disc of a fixed size in pixels. @param {THREE.Vector3} at @param {number} radiusPx @param {string} color @param {number} renderOrder */
function flat(at, radiusPx, color, renderOrder) {
  return line([at, at.clone().addScalar(1e-4)], 2 * radiusPx, { color, depthTest: false }, renderOrder);
}

/** @param {[number, string][]} discs Each one's share of the radius and its colour, the widest first. */
function rings(discs) {
  const radius = 32;
  const context = new OffscreenCanvas(2 * radius, 2 * radius).getContext("2d");
  if (!context) throw new Error("no 2D canvas");
  for (const [share, color] of discs) {
    context.fillStyle = color;
    context.beginPath();
    context.arc(radius, radius, share * radius, 0, 2 * Math.PI);
    context.fill();
  }
  return Object.assign(new THREE.CanvasTexture(context.canvas), { colorSpace: THREE.SRGBColorSpace });
}
