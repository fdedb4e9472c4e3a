// Hub's cameras, and what Hub may make of a record.
import { MathUtils, OrthographicCamera, PerspectiveCamera } from "three";
import { LENGTH } from "./core.js";
import { View } from "./view.js";

/** @import { Core } from "./core.js" */
/**
 * @typedef {object} Orbit The editor's camera, measured from Field's.
 * @property {number} yawDeg About the core's axis.
 * @property {number} pitchDeg Towards the 30 cm end.
 * @property {number} rollDeg Turns the picture clockwise.
 * @property {number} fov Vertical.
 * @property {number} distance From the core's middle.
 * @property {number[]} pan Right and up, in centimetres.
 * @property {boolean} [orthographic] The picture keeps the scale that the perspective has at the core's middle.
 *
 * @typedef {object} Mistake
 * @property {Partial<Pick<Core, "fov" | "diameter">>} [assumed] In place of the record's.
 * @property {number} [arcCentreDeg] Where the texture's middle is laid.
 * @property {"upside-down" | "mirrored"} [flip] Of the texture.
 * @property {number} [stretch] How many times too wide the picture is.
 * @property {boolean} [boh1Upper]
 */

/**
 * The capture view, or the editor's if there is an orbit.
 * @param {Core} recorded @param {{ width: number, height: number, orbit?: Orbit, mistake?: Mistake }} canvas
 */
export function hubView(recorded, { width, height, orbit, mistake = {} }) {
  const core = { ...recorded, ...mistake.assumed };
  const view = orbit ? orbitView(core, width, height, orbit) : new View(core, "perspective", width, height);
  if (view.camera instanceof PerspectiveCamera) view.camera.aspect /= mistake.stretch ?? 1;
  view.camera.updateProjectionMatrix();
  return view;
}

/** @param {Core} core @param {number} width @param {number} height @param {Orbit} orbit */
function orbitView(core, width, height, { yawDeg, pitchDeg, rollDeg, fov, distance, pan, orthographic }) {
  const { camera } = new View({ ...core, fov, centreDeg: core.centreDeg + yawDeg }, "perspective", width, height);
  camera.position.set(0, 0, LENGTH / 2);
  camera.rotateX(-MathUtils.degToRad(pitchDeg)).rotateZ(MathUtils.degToRad(rollDeg));
  camera.translateZ(distance).translateX(pan[0]).translateY(pan[1]).updateMatrixWorld();

  // Which part of the surface faces a camera depends only on where the camera stands around the axis.
  const { x, y } = camera.position;
  const facing = { ...core, centreDeg: MathUtils.radToDeg(Math.atan2(y, x)), distance: Math.hypot(x, y) };
  const view = new View(facing, "perspective", width, height);
  view.camera = camera;
  if (orthographic) {
    const top = distance * Math.tan(MathUtils.degToRad(fov / 2));
    const right = (top * width) / height;
    view.camera = new OrthographicCamera(-right, right, top, -top, camera.near, camera.far);
    view.camera.applyMatrix4(camera.matrixWorld);
    view.camera.updateMatrixWorld();
  }
  return view;
}

/**
 * How far a BOH at `deg` lies from where BOH `index` belongs, in pixels, at the end where that is least.
 * @param {View} view @param {number} index @param {number} deg
 */
export function bohOffset(view, index, deg) {
  const ends = [index, index + 1].map((half) => (half * LENGTH) / 2);
  const [a, b] = ends.map((z) => view.project({ deg: view.core.bohDeg[index], z }));
  const areas = ends.map((z) => view.project({ deg, z })).map(({ x, y }) => Math.abs((x - a.x) * (b.y - a.y) - (y - a.y) * (b.x - a.x)));
  return Math.min(...areas) / Math.hypot(b.x - a.x, b.y - a.y);
}

/** The angle that puts a BOH `px` from its place, with the sign of `px`. @param {View} view @param {number} index @param {number} px */
export function bohAngleAt(view, index, px) {
  const trueDeg = view.core.bohDeg[index];
  let turn = Math.sign(px);
  for (let step = 0; step < 8; step++) turn *= Math.abs(px) / bohOffset(view, index, trueDeg + turn);
  return trueDeg + turn;
}
