export type View = "field" | "unwrap" | "orbit" | "trajectory";
/** What a screenshot shows: the capture view's canvas, a page with that somewhere in it, or a page with the core seen from anywhere. */
export type HubView = "canvas" | "window" | "editor";
/** In pixels. */
export type Rect = readonly [x: number, y: number, width: number, height: number];

/** The keys of `boresight.toml`. `boresight init` writes one with every default and its meaning. */
export interface Settings {
  tolerance_px?: number;
  logged_tolerance_mm?: number;
  logged_tolerance_deg?: number;
  /** How the logged values are defined. Once a kind of value is here, a wrong one fails. */
  conventions?: Readonly<{ version?: 1 } & Partial<Record<"depth" | "alpha" | "beta" | "dip" | "prof_man", string>>> | "auto";
  tapping_error_mm?: number;
  ignore?: readonly Rect[];
  hub_ignore?: readonly Rect[];
  hub_view?: HubView | "auto";
  /** A mark of Hub's that lies inside Field's need not be proved. One that shows out of place still fails. */
  hub_marks_may_hide?: boolean;

  projection?: "perspective" | "unwrap";
  capture_orientation?:
    | "upright" | "flipped" | "mirrored"
    | "rotated-90" | "rotated-180" | "rotated-270" | "rotated-90-mirrored" | "rotated-270-mirrored";
  capture_span_cm?: readonly [bottom: number, top: number];
  core_centre?: readonly [x: number, y: number];
  fov_fit?: "surface" | "axis";
  camera_distance_m?: number | "auto";
  /** The app's rule, the phones that it was learned on, and its look, as `boresight calibrate` writes them. */
  camera?: Readonly<Record<string, unknown>> | "auto";
  learned_on?: Readonly<Record<string, unknown>> | "auto";
  look?: Readonly<Record<string, unknown>> | "auto";
  hub_look?: Readonly<Record<string, unknown>> | "auto";
  z_origin?: "auto" | "middle" | "base";
  boh1_half?: "lower" | "upper";
  boh1_color?: string;
  boh2_color?: string;
  tick_color?: string;
  ticks?: "across" | "ruler-left" | "ruler-right" | "none";
  ruler_span_mm?: readonly [from: number, to: number];
  boh_lift_mm?: number;
  trio_lift_mm?: number;
  lift_direction?: "outward" | "camera" | "plane";

  uv?: "projected" | "linear";
  boh_offset_deg?: number;
  depth_means?: "base" | "centre";
  trajectory_axial_deg?: number;
  editor3d_axial_deg?: number;

  expect?: "agree" | "disagree";
  max_level_difference?: number;
  max_failed_pixels?: number;
  views?: readonly Exclude<View, "field">[];
}
