// The core in 3D. Boresight's own renderer draws each frame. One is asked for at a time, and always the latest.
import { ask } from "./server.js";

/** @type {import("../report/dom.js").Dom} */
const { byId } = Reflect.get(window, "reportDom");

const START = { yaw: 25, pitch: 15, zoom: 1 };
const DEG_PER_PX = 0.5;
const DEG_PER_KEY = 15;
const ZOOM_PER_KEY = 1.25;
const WHEEL_PX_PER_DOUBLING = 400;
const ZOOMS = [0.5, 16];
/** A software renderer keeps up with a drag at up to this many pixels a side. */
const SIDES_PX = [16, 1200];

/** @type {(value: number, range: number[]) => number} */
const clamp = (value, [low, high]) => Math.max(low, Math.min(high, value));

/** @param {(error: unknown) => void} onError */
export function createCore(onError) {
  const box = byId("core");
  const canvas = /** @type {HTMLCanvasElement} */ (box.firstElementChild);
  let view = START;
  /** @type {string | undefined} */
  let source;
  let isDrawing = false;

  function wanted() {
    const scale = Math.min(devicePixelRatio, SIDES_PX[1] / Math.max(box.clientWidth, box.clientHeight));
    const [width, height] = [box.clientWidth, box.clientHeight].map((px) => clamp(Math.round(px * scale), SIDES_PX));
    const query = Object.entries({ ...view, width, height }).map(([key, value]) => `${key}=${value.toFixed(3)}`);
    return source && `${source}core.png?${query.join("&")}`;
  }

  async function draw() {
    const [url, from] = [wanted(), source];
    if (isDrawing || !url || url === canvas.dataset.shown) return;
    isDrawing = true;
    try {
      const frame = await createImageBitmap(await (await ask(url)).blob());
      if (source === from) {
        Object.assign(canvas, { width: frame.width, height: frame.height }).getContext("2d")?.drawImage(frame, 0, 0);
        canvas.dataset.shown = url;
      }
    } catch (error) {
      if (source === from) return onError(error);
    } finally {
      isDrawing = false;
    }
    draw();
  }

  /** The surface follows the pointer, so the eye goes the other way.
   * @type {(rightDeg: number, downDeg: number, zoomBy?: number) => void} */
  function turn(rightDeg, downDeg, zoomBy = 1) {
    view = {
      yaw: (view.yaw - rightDeg) % 360,
      pitch: clamp(view.pitch + downDeg, [-90, 90]),
      zoom: clamp(view.zoom * zoomBy, ZOOMS),
    };
    draw();
  }

  function reset() {
    view = START;
    draw();
  }

  /** @param {string | undefined} url The folder of an answer. The view stays, so that two versions can be compared. */
  function show(url) {
    source = url;
    byId("core-section").hidden = !url;
    if (url) return draw();
    canvas.width = 0;
    delete canvas.dataset.shown;
    reset();
  }

  box.addEventListener("pointerdown", (event) => box.setPointerCapture(event.pointerId));
  box.addEventListener("pointermove", (event) => {
    if (box.hasPointerCapture(event.pointerId)) turn(event.movementX * DEG_PER_PX, event.movementY * DEG_PER_PX);
  });
  box.addEventListener("dblclick", reset);
  /** @param {WheelEvent} event */
  function onWheel(event) {
    event.preventDefault();
    turn(0, 0, 2 ** (-event.deltaY / WHEEL_PX_PER_DOUBLING));
  }
  box.addEventListener("wheel", onWheel, { passive: false });
  new ResizeObserver(draw).observe(box);

  /** @type {import("../report/keys.js").Shortcut[]} */
  const keys = [
    {
      keys: {
        ArrowLeft: () => turn(-DEG_PER_KEY, 0),
        ArrowUp: () => turn(0, -DEG_PER_KEY),
        ArrowDown: () => turn(0, DEG_PER_KEY),
        ArrowRight: () => turn(DEG_PER_KEY, 0),
      },
      within: "#core",
      help: "Turn it",
    },
    { keys: { "+": () => turn(0, 0, ZOOM_PER_KEY), "-": () => turn(0, 0, 1 / ZOOM_PER_KEY) }, within: "#core", help: "Zoom in, out" },
    { keys: { Home: reset }, within: "#core", help: "Back to the start" },
  ];
  return { show, keys };
}
