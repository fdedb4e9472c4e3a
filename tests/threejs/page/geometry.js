// The meshes of a Hub that draws a 3D scene: the core's textured side, the rest of it, and a disc.
import { BufferGeometry, CylinderGeometry, MathUtils, PlaneGeometry, Vector3 } from "three";
import { LENGTH, positionOf, radiusOf } from "../model/core.js";

/** @import { Core } from "../model/core.js" */
/** @import { Skin } from "./stage.js" */

const [COLUMNS, ROWS] = [120, 12];

/** Its UVs suit a texture whose `flipY` is off. @param {Core} core @param {Skin} skin */
export function skinGeometry(core, { image, pixelOf, arcDeg, centreDeg = core.centreDeg }) {
  const geometry = new PlaneGeometry(1, 1, COLUMNS, ROWS);
  const { position, uv } = geometry.attributes;
  for (let i = 0; i < position.count; i++) {
    const spot = { deg: centreDeg + arcDeg * (uv.getX(i) - 0.5), z: LENGTH * uv.getY(i) };
    const [{ x, y, z }, source] = [positionOf(core, spot), pixelOf(spot)];
    position.setXYZ(i, x, y, z);
    uv.setXY(i, source.x / image.width, source.y / image.height);
  }
  geometry.computeVertexNormals();
  return geometry;
}

/** The arc that has no texture, and the two ends. @param {Core} core @param {Skin} skin */
export function bareGeometries(core, { arcDeg, centreDeg = core.centreDeg }) {
  const radius = radiusOf(core);
  // Once its axis is turned to z, a CylinderGeometry's angles are a quarter turn ahead of the core's.
  const start = MathUtils.degToRad(centreDeg + arcDeg / 2 + 90);
  const back = new CylinderGeometry(radius, radius, LENGTH, COLUMNS, 1, true, start, MathUtils.degToRad(360 - arcDeg));
  const ends = new CylinderGeometry(radius, radius, LENGTH, COLUMNS);
  ends.setDrawRange(ends.groups[1].start, Infinity);
  return [back, ends].map((geometry) => geometry.rotateX(Math.PI / 2).translate(0, 0, LENGTH / 2));
}

/** @param {Vector3[]} rim A closed loop. */
export function discGeometry(rim) {
  const rest = rim.slice(1);
  const middle = rest.reduce((sum, point) => sum.add(point), new Vector3()).divideScalar(rest.length);
  return new BufferGeometry().setFromPoints(rest.flatMap((point, i) => [middle, rim[i], point]));
}
