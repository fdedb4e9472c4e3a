// Runs keyboard shortcuts and writes the help from the same table, so that the two cannot drift apart.
"use strict";

/**
 * @typedef {object} Shortcut
 * @property {Record<string, () => void>} keys Actions by `KeyboardEvent.key`.
 * @property {string} help
 * @property {string} [within] A selector that the focused element must match, for keys that mean more than one thing.
 */
/** @typedef {typeof bindKeys} BindKeys */
/** @typedef {typeof viewerKeys} ViewerKeys */

/** @param {Record<string, Shortcut[]>} groups By their title in the help. */
function bindKeys(groups) {
  /** @type {import("./dom.js").Dom} */
  const { el, fill, byId, onClick } = Reflect.get(window, "reportDom");

  const KEY_CAPS = new Map([["ArrowUp", "↑"], ["ArrowDown", "↓"], ["ArrowLeft", "←"], ["ArrowRight", "→"]]);
  const help = /** @type {HTMLDialogElement} */ (byId("help"));
  const shortcuts = Object.values(groups).flat();

  /** @param {Shortcut} shortcut */
  const describe = (shortcut) => [
    el("dt", {}, Object.keys(shortcut.keys).map((key) => el("kbd", {}, [KEY_CAPS.get(key) ?? key]))),
    el("dd", {}, [shortcut.help]),
  ];
  fill(
    byId("help-keys"),
    Object.entries(groups).map(([title, group]) =>
      el("section", {}, [el("h3", {}, [title]), el("dl", {}, group.flatMap(describe))]),
    ),
  );
  onClick("help-open", () => help.showModal());
  onClick("help-close", () => help.close());

  document.addEventListener("keydown", (event) => {
    // Some layouts need AltGr, which Windows reports as Ctrl+Alt, to type the brackets.
    const modified = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
    if (modified || event.isComposing || help.open || !(event.target instanceof Element)) return;
    const target = event.target;
    const typing = target.matches("#search, select, textarea:not([readonly])");
    const key = event.key === "=" ? "+" : event.key;
    const shortcut = shortcuts.find(
      ({ keys, within }) => Object.hasOwn(keys, key) && (within ? target.matches(within) : !typing),
    );
    if (!shortcut) return;
    event.preventDefault();
    shortcut.keys[key]();
  });
}

/**
 * The shortcuts of the viewer, on any page that has one.
 * @param {ReturnType<import("./viewer.js").CreateViewer>} viewer
 * @param {ReturnType<import("./details.js").CreateDetails>} details
 * @returns {Record<string, Shortcut[]>}
 */
function viewerKeys(viewer, details) {
  const PAN_PX = 80;
  const SPLIT_PERCENT = 2;
  const { camera } = viewer;
  return {
    Compare: [
      { keys: { 1: () => viewer.setMode("side") }, help: "Side by side" },
      { keys: { 2: () => viewer.setMode("slider") }, help: "Slider" },
      { keys: { 3: () => viewer.setMode("blink") }, help: "Blink" },
      { keys: { 4: () => viewer.setMode("heat") }, help: "Heat map" },
      { keys: { b: viewer.flipByHand }, help: "Blink by hand" },
      { keys: { p: () => viewer.stepPair(1), P: () => viewer.stepPair(-1) }, help: "Next, previous pair" },
      {
        keys: { ",": () => viewer.nudgeSplit(-SPLIT_PERCENT), ".": () => viewer.nudgeSplit(SPLIT_PERCENT) },
        help: "Move the slider",
      },
      {
        keys: { ArrowLeft: () => viewer.nudgeSplit(-SPLIT_PERCENT), ArrowRight: () => viewer.nudgeSplit(SPLIT_PERCENT) },
        within: "#divider",
        help: "The same, on its handle",
      },
    ],
    Zoom: [
      { keys: { "+": () => camera.stepZoom(1), "-": () => camera.stepZoom(-1) }, help: "Zoom in, out" },
      { keys: { f: camera.fit }, help: "Fit" },
      { keys: { 0: () => camera.zoomTo(1) }, help: "Actual size" },
      {
        keys: {
          ArrowLeft: () => camera.panBy([-PAN_PX, 0]),
          ArrowUp: () => camera.panBy([0, -PAN_PX]),
          ArrowDown: () => camera.panBy([0, PAN_PX]),
          ArrowRight: () => camera.panBy([PAN_PX, 0]),
        },
        within: "body, #viewer *",
        help: "Pan",
      },
      {
        keys: { "]": () => details.stepMark(1, viewer.pairKey()), "[": () => details.stepMark(-1, viewer.pairKey()) },
        help: "Zoom to the next, previous mark",
      },
      { keys: { m: viewer.toggleMarks }, help: "Draw the marks, or not" },
    ],
  };
}

Object.assign(window, { bindKeys, viewerKeys });
