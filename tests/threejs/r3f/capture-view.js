// Hub's capture view in react-three-fiber, with that library's default tone mapping and antialiasing.
import { Line } from "@react-three/drei/core/Line.js";
import { Canvas } from "@react-three/fiber";
import { Fragment, createElement as h } from "react";
import { DoubleSide, SRGBColorSpace, Texture } from "three";
import { bohAngleAt, hubView } from "../model/hub.js";
import { readRecord } from "../model/record.js";
import { liftedPosition, loopOf, strokesOf, tilted } from "../model/solids.js";
import { bareGeometries, discGeometry, skinGeometry } from "../page/geometry.js";
import { skinOf } from "../page/hub.js";

/** @import { Core, Trio } from "../model/core.js" */
/** @import { Skin } from "../page/stage.js" */

const LIFT_MM = 0.3;
const LINE_WIDTH_PX = 2.5;
const DOT_RADIUS_CM = 0.15;
const DISC = { width: 1.2, opacity: 0.35 };
/** How much higher one side of the faulty disc is than its trio's plane. */
const TILT_RISE_CM = 0.6;

/**
 * @param {{ record: unknown, capture: ImageBitmap, size: { width: number, height: number }, fault?: string, plain: boolean }} props
 * A plain view has no discs and no lift.
 */
export function CaptureView({ record, capture, size, fault, plain }) {
  const { core, aspect } = readRecord(record);
  const view = hubView(core, size);
  const drawn = fault === "boh-3px" ? { ...core, bohDeg: [bohAngleAt(view, 0, 3), core.bohDeg[1]] } : core;
  const tilt = { riseCm: TILT_RISE_CM, towardDeg: core.centreDeg - 135 };
  const discs = plain ? [] : core.trios.map((trio, i) => (fault === "disc-tilted" && i === 0 ? tilted(trio, tilt) : trio));
  return h(
    Canvas,
    { camera: view.camera, frameloop: "demand" },
    h(Rock, { core, skin: skinOf({ record, capture, fault }, core, capture.height, aspect), sunk: plain }),
    h(Marks, { core: drawn, liftMm: plain ? 0 : LIFT_MM }),
    ...discs.map((trio) => h(Disc, { core, trio })),
  );
}

/** Once it is drawn, the canvas gets `data-ready`. @param {{ core: Core, skin: Skin, sunk: boolean }} props A sunk rock lets marks with no lift show. */
function Rock({ core, skin, sunk }) {
  const map = Object.assign(new Texture(skin.image), { flipY: false, colorSpace: SRGBColorSpace, needsUpdate: true });
  /** @param {import("three").WebGLRenderer} renderer */
  const onAfterRender = (renderer) => renderer.domElement.toggleAttribute("data-ready", true);
  const offset = { polygonOffset: sunk, polygonOffsetFactor: LINE_WIDTH_PX, polygonOffsetUnits: 4 };
  return h(
    Fragment,
    null,
    h("mesh", { geometry: skinGeometry(core, skin), onAfterRender }, h("meshBasicMaterial", { map, ...offset })),
    ...bareGeometries(core, skin).map((geometry) => h("mesh", { geometry }, h("meshBasicMaterial", { color: "#707070", ...offset }))),
  );
}

/** @param {{ core: Core, liftMm: number }} props */
function Marks({ core, liftMm }) {
  const lines = strokesOf(core, liftMm).map(({ color, points }) => h(Line, { color, points, lineWidth: LINE_WIDTH_PX }));
  const dots = core.trios.flatMap(({ color, points }) =>
    points.map((spot) =>
      h("mesh", { position: liftedPosition(core, spot, liftMm) }, h("sphereGeometry", { args: [DOT_RADIUS_CM] }), h("meshBasicMaterial", { color })),
    ),
  );
  return h(Fragment, null, ...lines, ...dots);
}

/** @param {{ core: Core, trio: Trio }} props */
function Disc({ core, trio }) {
  return h(
    "mesh",
    { geometry: discGeometry(loopOf(core, trio, DISC.width)) },
    h("meshBasicMaterial", { color: trio.color, opacity: DISC.opacity, transparent: true, depthWrite: false, side: DoubleSide }),
  );
}
