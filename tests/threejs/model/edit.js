// What can happen to an image between the shutter and the file, as a new size and an affine map.

/**
 * @typedef {{ type: "pad", top: number, bottom: number }
 *   | { type: "resize", scale: number }
 *   | { type: "rotate", clockwiseDeg: 90 | 180 | 270 }
 *   | { type: "flip" | "mirror" }} Edit Padding is black; negative padding crops.
 * @typedef {[number, number, number, number, number, number]} Affine In the order of `setTransform`.
 */

/** @param {Edit} edit @param {{ width: number, height: number }} size @returns {{ width: number, height: number, map: Affine }} */
export function layOut(edit, { width, height }) {
  switch (edit.type) {
    case "pad":
      return { width, height: height + edit.top + edit.bottom, map: [1, 0, 0, 1, 0, edit.top] };
    case "resize": {
      const [across, down] = [width, height].map((side) => Math.round(side * edit.scale));
      return { width: across, height: down, map: [across / width, 0, 0, down / height, 0, 0] };
    }
    case "flip":
      return { width, height, map: [1, 0, 0, -1, 0, height] };
    case "mirror":
      return { width, height, map: [-1, 0, 0, 1, width, 0] };
    case "rotate":
      if (edit.clockwiseDeg === 180) return { width, height, map: [-1, 0, 0, -1, width, height] };
      return { width: height, height: width, map: edit.clockwiseDeg === 90 ? [0, 1, -1, 0, height, 0] : [0, -1, 1, 0, 0, width] };
  }
}
