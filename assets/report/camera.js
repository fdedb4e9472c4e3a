// Pan and zoom, by pointer, wheel or call. All panes are the same size and share this one camera, which links them.
"use strict";

/** @import { Point } from "./model.js" */
/** @typedef {typeof createCamera} CreateCamera */

/**
 * @param {HTMLElement} panes The element whose children are the panes.
 * @param {() => void} onMove
 */
function createCamera(panes, onMove) {
  const SCALES = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8, 16, 32, 64];
  const CLOSE_UP_SCALE = 8;
  const MARGIN_PX = 14;
  const WHEEL_PX_PER_DOUBLING = 240;
  const WHEEL_PX_PER_LINE = 40;

  /** @type {Point} */
  let imageSize = [1, 1];
  /** The image point in the middle of each pane. Null keeps the image fitted as the window changes.
   * @type {{scale: number, centre: Point} | null} */
  let chosen = null;

  /** @type {(value: number, low: number, high: number) => number} */
  const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
  /** @type {(each: (axis: 0 | 1) => number) => Point} */
  const point = (each) => [each(0), each(1)];
  /** @param {number} scale */
  const allowed = (scale) => clamp(scale, SCALES[0], SCALES[SCALES.length - 1]);

  /** @returns {Point} */
  function paneSize() {
    const pane = panes.firstElementChild ?? panes;
    return [pane.clientWidth, pane.clientHeight];
  }

  /** The largest scale at which `size` image pixels fit in a pane.
   * @param {Point} size */
  function scaleToFit(size) {
    const room = paneSize();
    return allowed(Math.min(...point((axis) => Math.max(room[axis] - 2 * MARGIN_PX, 1) / size[axis])));
  }

  const view = () => chosen ?? { scale: scaleToFit(imageSize), centre: point((axis) => imageSize[axis] / 2) };

  /** Where the image lies in a pane. The origin is whole so that pixels stay crisp at whole scales. */
  function placement() {
    const { scale, centre } = view();
    const room = paneSize();
    const origin = point((axis) => Math.round(room[axis] / 2 - centre[axis] * scale));
    /** @param {Point} at */
    const toScreen = (at) => point((axis) => origin[axis] + at[axis] * scale);
    return { scale, origin, toScreen, paneWidth: room[0] };
  }

  /** @type {(centre: Point, scale: number) => void} */
  function moveTo(centre, scale) {
    chosen = { scale, centre: point((axis) => clamp(centre[axis], 0, imageSize[axis])) };
    onMove();
  }

  /** Keeps the image point under `anchor` still.
   * @param {number} wanted
   * @param {Point} [anchor] Screen pixels from the pane's middle. */
  function zoomTo(wanted, anchor = [0, 0]) {
    const { scale, centre } = view();
    const next = allowed(wanted);
    moveTo(point((axis) => centre[axis] + anchor[axis] / scale - anchor[axis] / next), next);
  }

  /** Goes to the next power of two.
   * @param {1 | -1} direction */
  function stepZoom(direction) {
    const { scale } = view();
    const next = direction > 0 ? SCALES.find((step) => step > scale) : SCALES.findLast((step) => step < scale);
    zoomTo(next ?? scale);
  }

  /** @param {Point} screenPx */
  function panBy(screenPx) {
    const { scale, centre } = view();
    moveTo(point((axis) => centre[axis] + screenPx[axis] / scale), scale);
  }

  function fit() {
    chosen = null;
    onMove();
  }

  /** As close as still shows `span` image pixels round `centre`.
   * @type {(centre: Point, span: Point) => void} */
  function closeUp(centre, span) {
    const room = scaleToFit(span);
    moveTo(centre, Math.min(CLOSE_UP_SCALE, room >= 1 ? Math.floor(room) : room));
  }

  /** The pointer's place in the pane under it.
   * @param {MouseEvent} event
   * @returns {Point} */
  function inPane(event) {
    const pane = /** @type {Element} */ (event.target).closest(".pane") ?? panes;
    const { left, top } = pane.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** @param {MouseEvent} event */
  function anchorOf(event) {
    const [at, room] = [inPane(event), paneSize()];
    return point((axis) => at[axis] - room[axis] / 2);
  }

  /** The image pixel under the pointer, or null beside the image.
   * @param {MouseEvent} event */
  function pixelAt(event) {
    const [at, { scale, origin }] = [inPane(event), placement()];
    const pixel = point((axis) => Math.floor((at[axis] - origin[axis]) / scale));
    return pixel.every((value, axis) => value >= 0 && value < imageSize[axis]) ? pixel : null;
  }

  /** @type {Point | null} */
  let grabbedAt = null;
  panes.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    grabbedAt = [event.clientX, event.clientY];
    /** @type {Element} */ (event.target).setPointerCapture(event.pointerId);
  });
  panes.addEventListener("pointermove", (event) => {
    if (!grabbedAt || !event.isPrimary || event.buttons === 0) return;
    panBy([grabbedAt[0] - event.clientX, grabbedAt[1] - event.clientY]);
    grabbedAt = [event.clientX, event.clientY];
  });
  document.addEventListener("lostpointercapture", () => (grabbedAt = null));
  panes.addEventListener("dblclick", (event) => (chosen ? fit() : zoomTo(CLOSE_UP_SCALE, anchorOf(event))));
  panes.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const travel = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_PX_PER_LINE);
      zoomTo(view().scale * 2 ** (-travel / WHEEL_PX_PER_DOUBLING), anchorOf(event));
    },
    { passive: false },
  );
  new ResizeObserver(() => onMove()).observe(panes);

  /** @param {Point} size */
  function setImageSize(size) {
    imageSize = size;
  }

  return { placement, setImageSize, zoomTo, stepZoom, panBy, fit, closeUp, pixelAt };
}

Object.assign(window, { createCamera });
