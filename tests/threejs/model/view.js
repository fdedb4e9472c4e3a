// Where a spot on the core lands in a frame. Photos go through three.js's camera matrices, so that
// nothing here repeats the closed formula that Boresight uses.
import { MathUtils, PerspectiveCamera } from "three";
import { LENGTH, arcOf, distanceOf, positionOf, radiusOf, seenArcOf, wrapDeg } from "./core.js";

/** @import { OrthographicCamera } from "three" */
/** @import { Core, Spot } from "./core.js" */
/** @typedef {"perspective" | "unwrap"} Projection */
/** @typedef {{ x: number, y: number }} Pixel */
/** @typedef {{ mm: number, direction: "outward" | "camera" }} Lift Off the surface: along the radius, or towards the camera's side. */

export class View {
  /**
   * @param {Core} core @param {Projection} projection @param {number} width @param {number} height
   * @param {number[]} [centre] Where a photo has the core's middle, as shares of the frame.
   */
  constructor(core, projection, width, height, centre) {
    this.core = core;
    this.projection = projection;
    this.width = width;
    this.height = height;
    /** The arc that this view shows. */
    this.arcDeg = projection === "unwrap" ? arcOf(core) : seenArcOf(core);

    const side = MathUtils.degToRad(core.centreDeg);
    const distance = distanceOf(core);
    /** @type {PerspectiveCamera | OrthographicCamera} */
    this.camera = new PerspectiveCamera(core.fov, width / height, 1, 200);
    if (centre) this.camera.setViewOffset(width, height, (0.5 - centre[0]) * width, (0.5 - centre[1]) * height, width, height);
    this.camera.up.set(0, 0, 1);
    this.camera.position.set(distance * Math.cos(side), distance * Math.sin(side), LENGTH / 2);
    this.camera.lookAt(0, 0, LENGTH / 2);
    this.camera.updateMatrixWorld();
  }

  /** @param {Spot} spot @param {Lift} [lift] An unwrap has none. @returns {Pixel} */
  project(spot, lift) {
    if (this.projection === "unwrap") {
      const across = (spot.deg - this.core.centreDeg) / this.arcDeg;
      return { x: this.width * (0.5 + across), y: this.height * (1 - spot.z / LENGTH) };
    }
    const position = positionOf(this.core, spot);
    if (lift) {
      const deg = lift.direction === "camera" ? this.core.centreDeg : spot.deg;
      position.addScaledVector(positionOf(this.core, { deg, z: 0 }).normalize(), lift.mm / 10);
    }
    const { x, y } = position.project(this.camera);
    return { x: ((1 + x) * this.width) / 2, y: ((1 - y) * this.height) / 2 };
  }

  /** The same angle, within half a turn of the camera's side. @param {number} deg */
  nearest(deg) {
    return this.core.centreDeg + wrapDeg(deg - this.core.centreDeg);
  }

  /** @param {number} deg */
  shows(deg) {
    return Math.abs(wrapDeg(deg - this.core.centreDeg)) <= this.arcDeg / 2;
  }
}

/**
 * The size in pixels of the core alone, in a frame of this height.
 * @param {Core} core @param {Projection} projection @param {number} height
 */
export function screenSize(core, projection, height) {
  if (projection === "unwrap") {
    return { width: Math.round((height * radiusOf(core) * MathUtils.degToRad(arcOf(core))) / LENGTH), height };
  }
  const view = new View(core, projection, height, height);
  const limb = view.project({ deg: core.centreDeg + view.arcDeg / 2, z: 0 });
  const base = view.project({ deg: core.centreDeg, z: 0 });
  return { width: Math.round(2 * limb.x - height), height: Math.round(2 * base.y - height) };
}
