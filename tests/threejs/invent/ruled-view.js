// The view that an invented rule gives. It is told only what a record holds and the image's size, so a rule can depend on nothing else.
import { MathUtils, Matrix4 } from "three";
import { LENGTH, arcOf, radiusOf } from "../model/core.js";
import { layOut } from "../model/edit.js";
import { View } from "../model/view.js";

/** @import { Core, Spot } from "../model/core.js" */
/** @import { Edit } from "../model/edit.js" */
/** @import { Lift, Pixel } from "../model/view.js" */
/** @import { Rule } from "./rule.js" */
/**
 * @typedef {{ width: number, height: number }} Size
 * @typedef {Size & { lengthPx: number }} Frame The upright image's size, and the core's length in the record.
 */

/** Steps round each rim when finding the core's box. With these, the box is right to a hundredth of a pixel. */
const RIM_STEPS = 720;
/** The clipping planes, in centimetres. Every camera has the core between them. */
const [NEAR, FAR] = [1, 300];

/** The upright picture, before the rule's mirror and turn. */
export class RuledView extends View {
  /** Pixels for each unit of the bare picture, across and down. */
  #scale = [1, 1];
  /** Where the bare picture's origin lies in the image. */
  #origin = [0, 0];

  /** @param {Rule} rule @param {Core} core @param {Frame} frame */
  constructor(rule, core, frame) {
    super(core, rule.projection === "unwrap" ? "unwrap" : "perspective", frame.width, frame.height);
    const { width, height } = frame;
    /** The rows of each black band. */
    this.bandPx = rule.framing.kind === "bands" ? rule.framing.share * height : 0;
    const rows = height - 2 * this.bandPx;
    const halfTan = Math.tan(MathUtils.degToRad(core.fov / 2));
    const alongTan = rule.scale.kind === "fov" && rule.scale.spans === "across" ? (halfTan * rows) / width : halfTan;
    this.distance = distanceBy(rule, core, alongTan);
    const level = this.distance * Math.cos(MathUtils.degToRad(rule.tiltDeg));
    /** The arc between the silhouette lines. */
    this.seenArcDeg = rule.projection === "orthographic" ? 180 : 2 * MathUtils.radToDeg(Math.acos(radiusOf(core) / level));
    this.arcDeg = rule.projection === "unwrap" ? (rule.spanDeg ?? arcOf(core)) : this.seenArcDeg;

    const lens = this.#aim(rule);
    this.#zoom(lens);
    /** The core's box in the bare picture: in tangents for a perspective, and otherwise in centimetres. */
    this.bareBox = this.box();
    this.#frame(rule, frame, rows / 2 / alongTan);
    this.#zoom(lens);
  }

  /** @param {Spot} spot @param {Lift} [lift] @returns {Pixel} */
  project(spot, lift) {
    if (this.projection !== "unwrap") return super.project(spot, lift);
    const across = radiusOf(this.core) * MathUtils.degToRad(spot.deg - this.core.centreDeg);
    return { x: this.#origin[0] + this.#scale[0] * across, y: this.#origin[1] + this.#scale[1] * (LENGTH / 2 - spot.z) };
  }

  /** The smallest upright rectangle that holds the core. */
  box() {
    const sweep = this.projection === "unwrap" ? this.arcDeg : 360;
    const degrees = Array.from({ length: RIM_STEPS + 1 }, (_, i) => this.core.centreDeg + sweep * (i / RIM_STEPS - 0.5));
    const rims = [0, LENGTH].flatMap((z) => degrees.map((deg) => this.project({ deg, z })));
    const [xs, ys] = [rims.map(({ x }) => x), rims.map(({ y }) => y)];
    const [left, top] = [Math.min(...xs), Math.min(...ys)];
    return { left, top, width: Math.max(...xs) - left, height: Math.max(...ys) - top };
  }

  /** Places the camera, and gives the projection of the bare picture. @param {Rule} rule */
  #aim({ projection, rollDeg, tiltDeg }) {
    const [side, tilt] = [this.core.centreDeg, tiltDeg].map(MathUtils.degToRad);
    this.camera.position.set(Math.cos(side) * Math.cos(tilt), Math.sin(side) * Math.cos(tilt), Math.sin(tilt)).multiplyScalar(this.distance);
    this.camera.position.z += LENGTH / 2;
    this.camera.lookAt(0, 0, LENGTH / 2);
    this.camera.rotateZ(MathUtils.degToRad(rollDeg));
    this.camera.updateMatrixWorld();
    const lens = new Matrix4();
    return projection === "orthographic" ? lens.makeOrthographic(-1, 1, 1, -1, NEAR, FAR) : lens.makePerspective(-NEAR, NEAR, NEAR, -NEAR, NEAR, FAR);
  }

  /** Makes the camera follow the scale and the origin. @param {Matrix4} lens */
  #zoom(lens) {
    const { width, height } = this;
    const toFrame = new Matrix4()
      .makeScale((2 * this.#scale[0]) / width, (2 * this.#scale[1]) / height, 1)
      .setPosition((2 * this.#origin[0]) / width - 1, 1 - (2 * this.#origin[1]) / height, 0);
    this.camera.projectionMatrix.multiplyMatrices(toFrame, lens);
  }

  /** @param {Rule} rule @param {Frame} frame @param {number} focalPx What the record's FOV gives. */
  #frame({ scale, framing }, { width, height, lengthPx }, focalPx) {
    const box = this.bareBox;
    const rows = height - 2 * this.bandPx;
    if (scale.kind === "box") {
      const { marginShare, marginPx } = framing.kind === "crop" ? framing : { marginShare: 0, marginPx: 0 };
      const [across, down] = [(width - 2 * marginPx) / box.width, (rows - 2 * marginPx) / box.height].map((px) => px / (1 + 2 * marginShare));
      this.#scale = [framing.kind === "crop" && this.projection !== "unwrap" ? down : across, down];
      this.#origin = [width / 2 - this.#scale[0] * (box.left + box.width / 2), height / 2 - down * (box.top + box.height / 2)];
      return;
    }
    const px = scale.kind === "fov" ? focalPx : (scale.kind === "share" ? scale.share * rows : lengthPx) / box.height;
    this.#scale = [px, px];
    this.#origin = [width, height].map((side, i) => side / 2 + (framing.kind === "off-centre" ? framing.share[i] * side + framing.px[i] : 0));
  }
}

/** @param {Rule} rule @param {Core} core @param {number} alongTan The tangent of half the FOV along the core. */
function distanceBy({ distance }, core, alongTan) {
  if (distance.kind === "fixed") return distance.cm;
  const share = distance.kind === "fill" ? distance.share : 1;
  return (distance.of === "surface" ? radiusOf(core) : 0) + LENGTH / 2 / (share * alongTan);
}

/** From the upright picture to the saved one. @param {Rule} rule @returns {Edit[]} */
export function editsOf({ mirrored, turnDeg }) {
  /** @type {Edit[]} */
  const edits = mirrored ? [{ type: "mirror" }] : [];
  return turnDeg ? [...edits, { type: "rotate", clockwiseDeg: turnDeg }] : edits;
}

/** Where a pixel of the upright picture is saved. @param {Rule} rule @param {Size} size Upright. @param {Pixel} pixel */
export function savedAt(rule, size, pixel) {
  for (const edit of editsOf(rule)) {
    const layout = layOut(edit, size);
    const [a, b, c, d, e, f] = layout.map;
    pixel = { x: a * pixel.x + c * pixel.y + e, y: b * pixel.x + d * pixel.y + f };
    size = layout;
  }
  return pixel;
}
