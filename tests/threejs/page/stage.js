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
 * @property {boolean} [minified] Filter with mipmaps.
 * @property {number} [shading] How much darker the silhouette is than the middle, 0 to 1.
 */

const [COLUMNS, ROWS] = [160, 12];

export class Stage {
  #renderer;
  #grid = new THREE.PlaneGeometry(1, 1, COLUMNS, ROWS);
  #material = new THREE.MeshBasicMaterial({ vertexColors: true });
  #mesh = new THREE.Mesh(this.#grid, this.#material);

  /** @param {{ antialias: boolean }} options */
  constructor({ antialias }) {
    // The near side of a convex surface needs no depth buffer.
    this.#renderer = new THREE.WebGLRenderer({ alpha: true, antialias, depth: false });
    // Images carry no colour space either, so their bytes pass through unchanged.
    this.#renderer.outputColorSpace = THREE.LinearSRGBColorSpace;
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
    texture.generateMipmaps = skin.minified ?? false;
    texture.minFilter = skin.minified ? THREE.LinearMipmapLinearFilter : THREE.LinearFilter;
    texture.needsUpdate = true;
    this.#material.map = texture;
    this.#bend(view, skin);

    const canvas = this.#renderer.domElement;
    if (canvas.width !== view.width || canvas.height !== view.height) this.#renderer.setSize(view.width, view.height, false);
    const flat = view.projection === "unwrap";
    this.#renderer.render(this.#mesh, flat ? new THREE.OrthographicCamera(0, view.width, 0, -view.height, -1, 1) : view.camera);
    texture.dispose();
    return canvas;
  }

  /** Lays the grid on the cylinder, or flat for an unwrap. @param {View} view @param {Skin} skin */
  #bend(view, { image, pixelOf, arcDeg, shading = 0 }) {
    const { position, uv, color } = this.#grid.attributes;
    for (let i = 0; i < position.count; i++) {
      const turnDeg = arcDeg * ((i % (COLUMNS + 1)) / COLUMNS - 0.5);
      const spot = { deg: view.core.centreDeg + turnDeg, z: LENGTH * (1 - Math.floor(i / (COLUMNS + 1)) / ROWS) };
      if (view.projection === "unwrap") {
        const { x, y } = view.project(spot);
        position.setXYZ(i, x, -y, 0);
      } else {
        const { x, y, z } = positionOf(view.core, spot);
        position.setXYZ(i, x, y, z);
      }
      const source = pixelOf(spot);
      uv.setXY(i, source.x / image.width, source.y / image.height);
      const light = 1 - shading * Math.sin(THREE.MathUtils.degToRad(turnDeg)) ** 2;
      color.setXYZ(i, light, light, light);
    }
    position.needsUpdate = uv.needsUpdate = color.needsUpdate = true;
  }
}
