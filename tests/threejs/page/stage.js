// The one WebGL renderer: draws a stretch of the core's surface with an image on it.
import * as THREE from "three";
import { LENGTH, positionOf } from "../model/core.js";

/** @import { Spot } from "../model/core.js" */
/** @import { Pixel, View } from "../model/view.js" */
/**
 * @typedef {object} Skin
 * @property {HTMLCanvasElement | ImageBitmap} image
 * @property {(spot: Spot) => Pixel} pixelOf Where the image shows this spot.
 * @property {number} arcDeg How much of the surface it covers, about the camera's side.
 * @property {number} [centreDeg] In place of the camera's side.
 * @property {boolean} [minified] Filter with mipmaps, and mirror the image beyond its edges.
 * @property {boolean} [mipmaps] Only filter with them.
 * @property {Grade} [grade] Without one, the image's bytes pass through unchanged.
 * @property {number} [shading] How much darker the silhouette is than the middle, 0 to 1.
 *
 * @typedef {object} Grade three.js's colour pipeline: sRGB in, light and tone mapping in linear values, sRGB out.
 * @property {Lamp} [lamp]
 * @property {keyof typeof TONE_MAPPINGS} [toneMapping]
 * @property {number} [exposure]
 * @property {boolean} [washedOut] The image is taken to be linear.
 *
 * @typedef {object} Lamp
 * @property {number} turnDeg From the camera's side.
 * @property {number} ambient
 * @property {number} strength
 * @property {number} falloff How much brighter the 30 cm end is than the middle, as a share.
 */

const [COLUMNS, ROWS] = [160, 12];
export const TONE_MAPPINGS = {
  aces: THREE.ACESFilmicToneMapping,
  agx: THREE.AgXToneMapping,
  reinhard: THREE.ReinhardToneMapping,
  neutral: THREE.NeutralToneMapping,
};

export class Stage {
  #renderer;
  #grid = new THREE.PlaneGeometry(1, 1, COLUMNS, ROWS);
  #material = new THREE.MeshBasicMaterial({ vertexColors: true });
  #mesh = new THREE.Mesh(this.#grid, this.#material);

  /** @param {{ antialias: boolean }} options */
  constructor({ antialias }) {
    // The near side of a convex surface needs no depth buffer.
    this.#renderer = new THREE.WebGLRenderer({ alpha: true, antialias, depth: false });
    this.#grid.setAttribute("color", this.#grid.attributes.position.clone());
    this.#mesh.frustumCulled = false;
  }

  /** The name of the WebGL driver. */
  get driver() {
    const gl = this.#renderer.getContext();
    return String(gl.getParameter(gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
  }

  /** Gives a canvas that is clear around the core and valid until the next draw. @param {View} view @param {Skin} skin */
  draw(view, skin) {
    const texture = new THREE.Texture(skin.image);
    texture.flipY = false;
    texture.wrapS = texture.wrapT = skin.minified ? THREE.MirroredRepeatWrapping : THREE.ClampToEdgeWrapping;
    texture.generateMipmaps = skin.minified ?? skin.mipmaps ?? false;
    texture.minFilter = texture.generateMipmaps ? THREE.LinearMipmapLinearFilter : THREE.LinearFilter;
    texture.needsUpdate = true;
    this.#material.map = texture;
    this.#grade(texture, skin.grade);
    this.#bend(view, skin);

    const canvas = this.#renderer.domElement;
    if (canvas.width !== view.width || canvas.height !== view.height) this.#renderer.setSize(view.width, view.height, false);
    const flat = view.projection === "unwrap";
    this.#renderer.render(this.#mesh, flat ? new THREE.OrthographicCamera(0, view.width, 0, -view.height, -1, 1) : view.camera);
    texture.dispose();
    return canvas;
  }

  /** @param {THREE.Texture} texture @param {Grade} [grade] */
  #grade(texture, grade) {
    if (grade && !grade.washedOut) texture.colorSpace = THREE.SRGBColorSpace;
    const output = grade ? THREE.SRGBColorSpace : THREE.LinearSRGBColorSpace;
    if (this.#renderer.outputColorSpace !== output) this.#renderer.outputColorSpace = output;
    this.#renderer.toneMapping = grade?.toneMapping ? TONE_MAPPINGS[grade.toneMapping] : THREE.NoToneMapping;
    this.#renderer.toneMappingExposure = grade?.exposure ?? 1;
  }

  /** Lays the grid on the cylinder, or flat for an unwrap. @param {View} view @param {Skin} skin */
  #bend(view, { image, pixelOf, arcDeg, centreDeg = view.core.centreDeg, shading = 0, grade }) {
    const { position, uv, color } = this.#grid.attributes;
    for (let i = 0; i < position.count; i++) {
      const turnDeg = arcDeg * ((i % (COLUMNS + 1)) / COLUMNS - 0.5);
      const spot = { deg: centreDeg + turnDeg, z: LENGTH * (1 - Math.floor(i / (COLUMNS + 1)) / ROWS) };
      if (view.projection === "unwrap") {
        const { x, y } = view.project(spot);
        position.setXYZ(i, x, -y, 0);
      } else {
        const { x, y, z } = positionOf(view.core, spot);
        position.setXYZ(i, x, y, z);
      }
      const source = pixelOf(spot);
      uv.setXY(i, source.x / image.width, source.y / image.height);
      const light = grade?.lamp ? lightAt(spot, view, grade.lamp) : 1 - shading * Math.sin(THREE.MathUtils.degToRad(turnDeg)) ** 2;
      color.setXYZ(i, light, light, light);
    }
    position.needsUpdate = uv.needsUpdate = color.needsUpdate = true;
  }
}

/** Lambert's law. @param {Spot} spot @param {View} view @param {Lamp} lamp */
function lightAt({ deg, z }, view, { turnDeg, ambient, strength, falloff }) {
  const facing = Math.max(0, Math.cos(THREE.MathUtils.degToRad(deg - view.core.centreDeg - turnDeg)));
  return (ambient + strength * facing) * (1 + falloff * ((2 * z) / LENGTH - 1));
}
