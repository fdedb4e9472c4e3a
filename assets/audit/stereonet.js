// An equal-area stereonet of the lower hemisphere. It is a canvas, since a large audit has tens of thousands of poles.
//
// Browsers refuse ES modules on file://, so each script of this page publishes one object on `window`.
"use strict";

/** @typedef {[number, number]} Pole  Its trend and its plunge, in degrees. */
/** @typedef {{ status: string, pole?: Pole | null, corrected_pole?: Pole, tapping_bound?: { pole_deg: number } | null }} Plotted */
/** @typedef {typeof auditStereonet} Stereonet */

const auditStereonet = (() => {
  /** The drawing's own units. The net's radius leaves room for the compass letters. */
  const SIZE = 460;
  const RADIUS = 208;
  const RADIANS = Math.PI / 180;
  /** How near a click must be to a pole. */
  const REACH = 8;
  /** With more wrong structures than this, their marks shrink. */
  const CROWD = 300;
  /** With more structures than this, only the open row's bounds are drawn. */
  const MOST_BOUNDS = 40;

  /** Lambert's projection of a downward unit vector. @type {(east: number, north: number, down: number) => number[]} */
  function project(east, north, down) {
    const scale = RADIUS / Math.sqrt(1 + down);
    return [SIZE / 2 + east * scale, SIZE / 2 - north * scale];
  }

  /** @param {Pole} pole */
  function place([trend, plunge]) {
    const level = Math.cos(plunge * RADIANS);
    return project(level * Math.sin(trend * RADIANS), level * Math.cos(trend * RADIANS), Math.sin(plunge * RADIANS));
  }

  /** Great and small circles, every 10°. @param {CanvasRenderingContext2D} pen */
  function traceGrid(pen) {
    /** @type {(across: number, along: number) => void} */
    function lineTo(across, along) {
      const [a, b] = [across * RADIANS, along * RADIANS];
      const [x, y] = project(Math.cos(b) * Math.sin(a), Math.sin(b), Math.cos(b) * Math.cos(a));
      pen.lineTo(x, y);
    }
    for (let fixed = -80; fixed <= 80; fixed += 10) {
      for (const isGreat of [true, false]) {
        pen.beginPath();
        for (let free = -90; free <= 90; free += 2) lineTo(isGreat ? fixed : free, isGreat ? free : fixed);
        pen.stroke();
      }
    }
  }

  /** The small circle at `degrees` from a pole. What lies above the level comes back on the far side.
   * @type {(pen: CanvasRenderingContext2D, pole: Pole, degrees: number) => void} */
  function traceCone(pen, [trend, plunge], degrees) {
    const [t, p, r] = [trend, plunge, degrees].map((angle) => angle * RADIANS);
    pen.beginPath();
    for (let turn = 0, lastSign = 0; turn <= 360; turn += 3) {
      const [aside, up] = [Math.sin(r) * Math.cos(turn * RADIANS), Math.sin(r) * Math.sin(turn * RADIANS)];
      const [ahead, down] = [Math.cos(r) * Math.cos(p) + up * Math.sin(p), Math.cos(r) * Math.sin(p) - up * Math.cos(p)];
      const sign = down < 0 ? -1 : 1;
      const [x, y] = project(sign * (ahead * Math.sin(t) + aside * Math.cos(t)), sign * (ahead * Math.cos(t) - aside * Math.sin(t)), sign * down);
      if (sign === lastSign) pen.lineTo(x, y);
      else pen.moveTo(x, y);
      lastSign = sign;
    }
  }

  /** A canvas cannot read `light-dark()`, so an element resolves it. @type {(canvas: HTMLElement, name: string) => string} */
  function colour(canvas, name) {
    canvas.style.color = `var(--${name})`;
    return getComputedStyle(canvas).color;
  }

  /** The structures of a row that is `open` stand out.
   * @param {HTMLCanvasElement} canvas @param {Plotted[]} all @param {boolean} hasHoles @param {Plotted[]} open */
  function draw(canvas, all, hasHoles, open) {
    // This keeps the canvas off the GPU. An emulated one, as on a remote desktop, takes over a second to start on it.
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    if (!pen) return;
    canvas.width = canvas.height = Math.round(SIZE * Math.max(devicePixelRatio, 1));
    pen.scale(canvas.width / SIZE, canvas.width / SIZE);
    const use = (/** @type {string} */ name) => (pen.strokeStyle = pen.fillStyle = colour(canvas, name));
    /** @type {(at: number[], radius: number) => void} */
    function circle([x, y], radius) {
      pen?.beginPath();
      pen?.arc(x, y, radius, 0, 2 * Math.PI);
    }

    use("line");
    pen.lineWidth = 0.7;
    traceGrid(pen);
    use("text");
    pen.lineWidth = 1.3;
    circle([SIZE / 2, SIZE / 2], RADIUS);
    pen.stroke();
    Object.assign(pen, { font: "600 13px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    (hasHoles ? ["N", "E", "S", "W"] : ["", "", "BOH", ""]).forEach((label, quarter) => {
      const turn = (quarter * Math.PI) / 2;
      pen.fillText(label, SIZE / 2 + (RADIUS + 12) * Math.sin(turn), SIZE / 2 - (RADIUS + 12) * Math.cos(turn));
    });

    /** @type {(pen: CanvasRenderingContext2D, structures: Plotted[], size: number) => void} */
    function plot(pen, structures, size) {
      const placed = (/** @type {string} */ status) => structures.flatMap((it) => (it.status === status && it.pole ? [place(it.pole)] : []));
      use("muted");
      pen.lineWidth = 0.7;
      for (const { pole, corrected_pole: corrected, tapping_bound: bound } of structures.length <= MOST_BOUNDS ? structures : []) {
        const centre = corrected ?? pole;
        if (!centre || !bound) continue;
        traceCone(pen, centre, bound.pole_deg);
        pen.stroke();
      }
      pen.lineWidth = 1.3;
      const side = Math.max(2, 2 * (size - 2.5));
      for (const [x, y] of placed("right")) pen.fillRect(x - side / 2, y - side / 2, side, side);
      use("warn");
      for (const [x, y] of placed("unproven")) pen.strokeRect(x - size, y - size, 2 * size, 2 * size);
      use("bad");
      const wrong = structures.filter((it) => it.status === "wrong");
      for (const { pole, corrected_pole: corrected } of wrong) {
        if (!pole) continue;
        const [x, y] = place(pole);
        circle([x, y], size + 1);
        // A pole that crosses the rim comes back on the far side, and a line to it would mislead.
        const [toX, toY] = corrected ? place(corrected) : [x, y];
        if (Math.hypot(toX - x, toY - y) < 1.5 * RADIUS) {
          pen.moveTo(x, y);
          pen.lineTo(toX, toY);
        }
        pen.stroke();
      }
      use("accent");
      for (const { corrected_pole: corrected } of wrong) {
        if (!corrected) continue;
        circle(place(corrected), size - 0.5);
        pen.fill();
      }
    }
    pen.globalAlpha = open.length > 0 ? 0.2 : 1;
    plot(pen, all, all.filter((it) => it.status === "wrong").length > CROWD ? 2 : 3.5);
    pen.globalAlpha = 1;
    plot(pen, open, 6);
  }

  /** The structure whose pole was clicked. @template {Plotted} T @param {MouseEvent} click @param {HTMLElement} canvas @param {T[]} structures */
  function under(click, canvas, structures) {
    const [x, y] = [click.offsetX, click.offsetY].map((pixels) => (pixels * SIZE) / canvas.clientWidth);
    let nearest = { distance: REACH, structure: /** @type {T | undefined} */ (undefined) };
    for (const structure of structures) {
      for (const pole of [structure.pole, structure.corrected_pole]) {
        const [poleX, poleY] = pole ? place(pole) : [Infinity, Infinity];
        const distance = Math.hypot(poleX - x, poleY - y);
        if (distance < nearest.distance) nearest = { distance, structure };
      }
    }
    return nearest.structure;
  }

  return { draw, under };
})();
Object.assign(window, { auditStereonet });
