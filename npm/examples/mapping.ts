// Where each point of a core lies in Field's image, for the documented camera. It has no dependencies: copy it into Hub.
// Lengths are metres, angles are radians, and the axis is Z from 0 at the base to 0.3.

const LENGTH = 0.3;
const TURN = 2 * Math.PI;

/** A record's `device_info.cylinder_mapping`. */
export interface Mapping {
  effectiveFOV?: number;
  fov?: number;
  visibleArcUMin?: number;
  visibleArcUMax?: number;
  visibleArcCenterU?: number;
  visibleArcDegrees?: number;
  hasBlackBands?: boolean;
  cylinderScreenHeightPx?: number;
}

export interface Core {
  radius: number;
  /** Field's camera: its vertical field of view, its distance from the axis, and the side on which it stands. */
  fov: number;
  distance: number;
  side: number;
  /** The surface that gets the texture. The rest is bare. */
  arcStart: number;
  arcWidth: number;
  /** The image's rows between its black bands, if it has any. */
  rows?: number;
}

/** Applies every fallback. `??` matters here, since 0 is a value. */
export function resolveCore(diameter: string | undefined, bohDeg: [number, number], mapping: Mapping = {}): Core {
  const radius = diameter === "N" ? 0.0238 : 0.03175;
  const fov = (TURN * (mapping.effectiveFOV ?? mapping.fov ?? 60)) / 360;
  const [middleU, widthU] = arcOf(mapping, bohDeg);
  return {
    radius,
    fov,
    distance: radius + LENGTH / 2 / Math.tan(fov / 2),
    side: TURN * (mapping.visibleArcCenterU ?? middleU),
    arcStart: TURN * (middleU - widthU / 2),
    arcWidth: TURN * widthU,
    rows: mapping.hasBlackBands ? mapping.cylinderScreenHeightPx : undefined,
  };
}

/** The arc's middle and its width, as shares of a turn. */
function arcOf({ visibleArcUMin: from, visibleArcUMax: to, visibleArcCenterU, visibleArcDegrees }: Mapping, [first, second]: number[]) {
  const wrapped = (u: number) => u - Math.floor(u);
  if (from !== undefined && to !== undefined) return [from + wrapped(to - from) / 2, wrapped(to - from)];
  if (visibleArcCenterU !== undefined && visibleArcDegrees !== undefined) return [visibleArcCenterU, visibleArcDegrees / 360];
  // The near hemisphere, about the BOHs' mean the short way round.
  return [first / 360 + (wrapped((second - first) / 360 + 0.5) - 0.5) / 2, 0.5];
}

/**
 * The texture coordinates of the surface at the angle `theta` and the height `z`. v runs up the image, as three.js has it.
 * They are not linear in either, so give the mesh about 96 columns across the arc and 30 rows.
 */
export function uvAt(core: Core, image: { width: number; height: number }, theta: number, z: number): [number, number] {
  const focalPx = (core.rows ?? image.height) / 2 / Math.tan(core.fov / 2);
  const pxPerMetre = focalPx / (core.distance - core.radius * Math.cos(theta - core.side));
  const [across, along] = [core.radius * Math.sin(theta - core.side), z - LENGTH / 2];
  return [0.5 + (pxPerMetre * across) / image.width, 0.5 + (pxPerMetre * along) / image.height];
}
