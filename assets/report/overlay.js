// Draws the marks over an image: a ring where the render has one, a cross where it was seen, a box round an extra one.
// It works in screen pixels, so that strokes and labels keep their size at any zoom.
"use strict";

/** @import { ExtraMark, Mark, Measured, Point } from "./model.js" */
/** @typedef {typeof reportOverlay} Overlay */

const reportOverlay = (() => {
  /** @type {import("./dom.js").Dom} */
  const { svg, fill } = Reflect.get(window, "reportDom");
  /** @type {import("./model.js").Model} */
  const model = Reflect.get(window, "reportModel");

  const RING_RADIUS_PX = 8;
  const CROSS_ARM_PX = 4;
  const LABEL_GAP_PX = 16;
  const LINE_HEIGHT_PX = 14;
  const MAX_LABELS = 3;
  /** Room for a label's outline. */
  const EDGE_PX = 4;

  /** A shape over a dark copy of itself, to show on rock of any colour.
   * @type {(tag: string, role: string, geometry: import("./dom.js").Attributes) => SVGElement[]} */
  const outlined = (tag, role, geometry) => [
    svg(tag, { class: "halo", ...geometry }),
    svg(tag, { class: role, ...geometry }),
  ];

  /** @param {Point} point */
  function cross([x, y]) {
    const arm = CROSS_ARM_PX;
    return `M${x - arm} ${y - arm}L${x + arm} ${y + arm}M${x - arm} ${y + arm}L${x + arm} ${y - arm}`;
  }

  /** Slides a label that the pane's edge would cut. One whose mark is out of the pane is left there.
   * @type {(label: SVGGraphicsElement, paneWidth: number, paneHeight: number) => void} */
  function keepInside(label, paneWidth, paneHeight) {
    const { x, y, width, height } = label.getBBox();
    if (x > paneWidth + LABEL_GAP_PX || x + width < -LABEL_GAP_PX || y > paneHeight || y + height < 0) return;
    /** @type {(start: number, length: number, room: number) => number} */
    const slide = (start, length, room) => Math.max(Math.min(start, room - length - EDGE_PX), EDGE_PX) - start;
    label.setAttribute("transform", `translate(${slide(x, width, paneWidth)} ${slide(y, height, paneHeight)})`);
  }

  /**
   * @param {SVGElement} target
   * @param {Measured} measured
   * @param {(point: Point) => Point} toScreen
   * @param {Mark | ExtraMark | null} focused Labelled as well as the worst few.
   * @param {number} paneWidth
   */
  function draw(target, measured, toScreen, focused, paneWidth) {
    /** @type {number[]} */
    const labelledHeights = [];
    /** @type {SVGElement[]} */
    const labels = [];
    const worst = model.worstMarksOf(measured).filter(model.centreOf).slice(0, MAX_LABELS);
    const labelled = new Set(focused ? [focused, ...worst] : worst);

    /** Beside its shapes, on the side with more room. Left out where it would cover an earlier label.
     * @type {(text: string, left: number, right: number, y: number) => SVGElement | null} */
    function label(text, left, right, y) {
      if (labelledHeights.some((other) => Math.abs(other - y) < LINE_HEIGHT_PX)) return null;
      labelledHeights.push(y);
      const before = left > paneWidth - right + 2 * LABEL_GAP_PX;
      const x = before ? left - LABEL_GAP_PX : right + LABEL_GAP_PX;
      const element = svg("text", { x, y, "text-anchor": before ? "end" : "start" }, [text]);
      labels.push(element);
      return element;
    }

    /** @param {Mark} mark */
    function drawMark(mark) {
      const at = mark.at && toScreen(mark.at);
      const seen = mark.seen_at && toScreen(mark.seen_at);
      const anchor = at ?? seen;
      if (!anchor) return null;
      const xs = [anchor[0], (seen ?? anchor)[0]];
      const offset = mark.offset_px == null ? mark.status : `${model.offsetOf(mark)} px`;
      return svg("g", { "data-mark": mark.id, "data-status": mark.status }, [
        ...(at && seen ? outlined("line", "link", { x1: at[0], y1: at[1], x2: seen[0], y2: seen[1] }) : []),
        ...(at ? outlined("circle", "at", { cx: at[0], cy: at[1], r: RING_RADIUS_PX }) : []),
        ...(seen ? outlined("path", "seen", { d: cross(seen) }) : []),
        labelled.has(mark) && label([model.nameOf(mark), offset].join(" "), Math.min(...xs), Math.max(...xs), anchor[1]),
      ]);
    }

    /** @param {ExtraMark} mark */
    function drawExtra(mark) {
      const { bounds } = mark;
      if (!bounds) return null;
      const [x, y] = toScreen([bounds[0], bounds[1]]);
      const [right, bottom] = toScreen([bounds[0] + bounds[2], bounds[1] + bounds[3]]);
      return svg("g", { "data-status": "extra" }, [
        ...outlined("rect", "bounds", { x, y, width: right - x, height: bottom - y }),
        labelled.has(mark) && label("not in the record", x, right, (y + bottom) / 2),
      ]);
    }

    // The most important mark claims its label first and is painted last.
    const marks = model.marksOf(measured).filter((mark) => mark.status !== "hidden" || mark === focused);
    /** @type {(Mark | ExtraMark)[]} */
    const all = [...marks, ...(measured.extra_marks ?? [])];
    const ordered = new Set([...[...labelled].filter((mark) => all.includes(mark)), ...all]);
    fill(target, [...ordered].map((mark) => ("bounds" in mark ? drawExtra(mark) : drawMark(mark))).reverse());
    for (const element of labels) keepInside(/** @type {SVGGraphicsElement} */ (element), paneWidth, target.clientHeight);
  }

  return { draw };
})();

Object.assign(window, { reportOverlay });
