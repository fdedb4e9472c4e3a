type Vector = [x: number, y: number, z: number];
type Row = [x: number, y: number, z: number, one: number];

export interface Arc {
  u_min: number;
  u_max: number;
  degrees: number;
}

/** Where the core stands in the world. */
export interface CoreFrame {
  depth_m: number;
  center: Vector;
  axis: Vector;
  quaternion: [x: number, y: number, z: number, w: number];
  radius_m: number;
  height_m: number;
}

/** A value is `null` where the trio does not fix it. */
export interface InspectedTrio {
  id: string;
  depth_m: number | null;
  alpha_deg: number | null;
  beta_deg: number | null;
  dip_deg: number | null;
  dip_direction_deg: number | null;
  tapping_bound: { pole_deg: number; depth_mm: number | null } | null;
}

/** What `boresight inspect --json` prints. */
export interface Inspection {
  schema: number;
  name: string;
  radius_m: number;
  height_m: number;
  projection: "perspective" | "unwrap";
  fov_deg: number;
  /** Of Hub's capture view. */
  camera_distance_m: number;
  camera_side_deg: number;
  arc: Arc;
  near_hemisphere: Arc;
  boh1_deg: number;
  boh2_deg: number;
  ac_deg: number;
  has_black_bands: boolean;
  /** `null` with neither a capture nor `size`. */
  image_size: [width: number, height: number] | null;
  /**
   * Takes (x, y, z, 1), in metres from the core's base, to (column × w, row × w, w) in the image's file, from its top left.
   * It is `null` with no image, and for an unwrap.
   */
  matrix: [Row, Row, Row] | null;
  frame: CoreFrame;
  editor3d_frame: CoreFrame;
  trios: InspectedTrio[];
  /** The field or fallback that gave each value. */
  sources: Record<string, string>;
  settings: Record<string, { value: unknown; source: string }>;
  notes: string[];
}
