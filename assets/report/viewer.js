// Shows one pair of the selected case side by side, under a slider, blinking or as its heat map.
// It holds the page's only <img> elements, so no image of any other case is loaded.
"use strict";

/** @import { Case, ExtraMark, Mark, Pair, Picture } from "./model.js" */
/** @typedef {"side" | "slider" | "blink" | "heat"} Mode */
/** @typedef {typeof createViewer} CreateViewer */

function createViewer() {
  /** @type {import("./dom.js").Dom} */
  const { el, svg, fill, setAttributes, byId, press, onClick } = Reflect.get(window, "reportDom");
  /** @type {import("./model.js").Model} */
  const model = Reflect.get(window, "reportModel");
  /** @type {import("./overlay.js").Overlay} */
  const overlay = Reflect.get(window, "reportOverlay");
  /** @type {import("./camera.js").CreateCamera} */
  const createCamera = Reflect.get(window, "createCamera");

  const BLINK_MS = 600;
  const stage = byId("stage");
  const panes = byId("panes");
  const divider = byId("divider");
  const camera = createCamera(panes, place);

  /** @type {Pair[]} */
  let pairs = [];
  /** @type {Pair | undefined} */
  let pair;
  /** Kept from case to case, also past a pair that lacks the images for it.
   * @type {Mode} */
  let wantedMode = "side";
  /** @type {Mark | ExtraMark | null} */
  let focusedMark = null;
  let showMarks = true;
  let splitPercent = 50;
  let blinkPaused = matchMedia("(prefers-reduced-motion: reduce)").matches;
  let blinkTimer = 0;

  /** @param {string | undefined} mode */
  function available(mode) {
    if (mode === "heat") return Boolean(pair?.heat.url);
    return mode === "side" || Boolean(pair?.reference.url && pair.render.url);
  }
  const currentMode = () => (available(wantedMode) ? wantedMode : "side");
  const hasMarks = () => Boolean(pair?.measured.marks?.length || pair?.measured.extra_marks?.length);

  /** Images of unequal size keep their own pixels and share the top left corner. */
  function measure() {
    const loaded = [...panes.querySelectorAll("img")].filter((image) => image.naturalWidth > 0);
    if (loaded.length > 0) {
      const widths = loaded.map((image) => image.naturalWidth);
      const heights = loaded.map((image) => image.naturalHeight);
      camera.setImageSize([Math.max(...widths), Math.max(...heights)]);
    }
    place();
  }

  function place() {
    const { scale, origin, toScreen, paneWidth } = camera.placement();
    for (const image of panes.querySelectorAll("img")) {
      image.style.transform = `translate(${origin[0]}px, ${origin[1]}px) scale(${scale})`;
      image.classList.toggle("magnified", scale >= 1);
    }
    const measured = (showMarks && pair?.measured) || {};
    for (const target of panes.querySelectorAll("svg")) overlay.draw(target, measured, toScreen, focusedMark, paneWidth);
    byId("zoom").textContent = `${Math.round(scale * 100)}%`;
  }

  /** @type {(picture: Picture, role: "reference" | "render" | "heat") => HTMLElement} */
  function layer({ label, url }, role) {
    const caption = el("figcaption", {}, [label]);
    const node = el("figure", { class: "layer", "data-role": role }, [caption]);
    /** @param {string} text */
    const say = (text) => fill(node, [caption, el("p", { class: "empty" }, [text])]);
    if (!url) {
      say(`No ${label.toLowerCase()} image`);
      return node;
    }
    const image = el("img", { src: url, alt: label });
    image.addEventListener("load", () => {
      caption.append(el("span", {}, [` ${image.naturalWidth} × ${image.naturalHeight}`]));
      measure();
    });
    image.addEventListener("error", () => say(`Could not load ${url}`));
    node.append(image);
    return node;
  }

  /** @param {HTMLElement[]} layers */
  const pane = (layers) => el("div", { class: "pane" }, [...layers, svg("svg", { class: "overlay", "aria-hidden": true })]);

  /** @type {(shown: Pair, mode: Mode) => HTMLElement[]} */
  function panesFor(shown, mode) {
    if (mode === "heat") return [pane([layer(shown.heat, "heat")])];
    const layers = [layer(shown.reference, "reference"), layer(shown.render, "render")];
    return mode === "side" ? layers.map((each) => pane([each])) : [pane(layers)];
  }

  function build() {
    const mode = currentMode();
    stage.dataset.mode = mode;
    stage.dataset.showing = "reference";
    fill(panes, pair ? panesFor(pair, mode) : [el("p", { class: "empty" }, ["The report has no images of this case."])]);
    byId("toolbar").hidden = byId("controls").hidden = !pair;
    divider.hidden = mode !== "slider";
    press(byId("pairs"), "pair", pair?.key);
    press(byId("modes"), "mode", mode);
    for (const button of byId("modes").querySelectorAll("button")) button.disabled = !available(button.dataset.mode);
    setBlinkPaused(blinkPaused);
    setShowMarks(showMarks);
  }

  /** @param {boolean} value */
  function setShowMarks(value) {
    showMarks = value;
    setAttributes(byId("overlay-toggle"), { "aria-pressed": value, disabled: hasMarks() ? null : "" });
    byId("legend").hidden = !(value && hasMarks());
    measure();
  }

  function flip() {
    stage.dataset.showing = stage.dataset.showing === "render" ? "reference" : "render";
  }

  /** @param {boolean} value */
  function setBlinkPaused(value) {
    const blinking = currentMode() === "blink";
    blinkPaused = value;
    window.clearInterval(blinkTimer);
    if (blinking && !value) blinkTimer = window.setInterval(flip, BLINK_MS);
    byId("blink-pause").hidden = !blinking;
    byId("blink-pause").textContent = value ? "Play" : "Pause";
  }

  /** @param {Mode} mode */
  function setMode(mode) {
    if (!available(mode)) return;
    wantedMode = mode;
    build();
  }

  /** @param {Pair | undefined} next */
  function setPair(next) {
    pair = next;
    focusedMark = null;
    if (next?.measured.size) camera.setImageSize(next.measured.size);
    build();
    camera.fit();
  }

  /** @param {number} percent */
  function setSplit(percent) {
    splitPercent = Math.max(0, Math.min(100, percent));
    stage.style.setProperty("--split", `${splitPercent}%`);
    divider.setAttribute("aria-valuenow", String(Math.round(splitPercent)));
  }

  /** @param {Pair} choice */
  function pairButton(choice) {
    const button = el("button", { type: "button", "data-pair": choice.key }, [
      choice.label,
      choice.differs && el("span", { class: "dot", role: "img", "aria-label": "fails" }),
    ]);
    button.addEventListener("click", () => setPair(choice));
    return button;
  }

  /** Opens on the pair that made the case fail.
   * @param {Case | undefined} item */
  function show(item) {
    pairs = item ? model.pairsOf(item) : [];
    fill(byId("pairs"), pairs.map(pairButton));
    setPair(pairs.find((choice) => choice.differs) ?? pairs[0]);
  }

  /** @type {(pairKey: string, mark: Mark & ExtraMark) => void} */
  function zoomToMark(pairKey, mark) {
    const centre = model.centreOf(mark);
    if (!centre) return;
    if (pair?.key !== pairKey) setPair(pairs.find((choice) => choice.key === pairKey));
    focusedMark = mark;
    const { at, seen_at, bounds } = mark;
    const apart = at && seen_at ? [Math.abs(at[0] - seen_at[0]), Math.abs(at[1] - seen_at[1])] : [0, 0];
    const [width, height] = bounds?.slice(2) ?? apart;
    camera.closeUp(centre, [width, height]);
    stage.scrollIntoView({ block: "nearest" });
  }

  /** @param {1 | -1} direction */
  function stepPair(direction) {
    if (pair && pairs.length > 1) setPair(pairs.at((pairs.indexOf(pair) + direction) % pairs.length));
  }

  /** Blinks once, and stops the timer so that the reader sets the pace. */
  function flipByHand() {
    if (!available("blink")) return;
    if (currentMode() !== "blink") setMode("blink");
    setBlinkPaused(true);
    flip();
  }

  const toggleMarks = () => setShowMarks(!showMarks);
  /** @param {number} percent */
  const nudgeSplit = (percent) => setSplit(splitPercent + percent);

  for (const button of byId("modes").querySelectorAll("button")) {
    button.addEventListener("click", () => setMode(/** @type {Mode} */ (button.dataset.mode)));
  }
  onClick("overlay-toggle", toggleMarks);
  onClick("blink-pause", () => setBlinkPaused(!blinkPaused));
  onClick("zoom-in", () => camera.stepZoom(1));
  onClick("zoom-out", () => camera.stepZoom(-1));
  onClick("zoom-fit", camera.fit);
  onClick("zoom-actual", () => camera.zoomTo(1));
  divider.addEventListener("pointerdown", (event) => divider.setPointerCapture(event.pointerId));
  divider.addEventListener("pointermove", (event) => {
    if (!divider.hasPointerCapture(event.pointerId)) return;
    const { left, width } = stage.getBoundingClientRect();
    setSplit((100 * (event.clientX - left)) / width);
  });
  panes.addEventListener("pointermove", (event) => {
    const pixel = camera.pixelAt(event);
    byId("position").textContent = pixel ? `x ${pixel[0]}, y ${pixel[1]}` : "";
  });
  panes.addEventListener("pointerleave", () => (byId("position").textContent = ""));

  return { camera, show, setMode, stepPair, zoomToMark, toggleMarks, flipByHand, nudgeSplit, pairKey: () => pair?.key };
}

Object.assign(window, { createViewer });
