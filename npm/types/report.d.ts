// The JSON report, key for key. A value that does not apply is `null`.
import type { HubView, View } from "./settings.js";

/** Only `"agree"` is a pass. `"unproven"`: nothing is wrong, but too little could be measured. `"error"`: the case could not be read or drawn. */
export type Verdict = "agree" | "disagree" | "unproven" | "error";
/** Whose data or code is wrong. */
export type Fault = "record" | "field" | "record-or-field" | "texture" | "hub" | "screenshot" | "settings" | "unknown";
/** In pixels of the upright capture less its bands, or of Hub's screenshot. */
export type Point = [x: number, y: number];
export type Size = [width: number, height: number];

export type CauseCode =
  | "boh-angle" | "diameter" | "fov" | "arc-centre" | "arc-width" | "black-bands" | "trio-moved" | "trio-not-in-record"
  | "trio-not-in-capture" | "boh-swapped" | "axial-crop" | "flipped" | "mirrored" | "rotated" | "projection"
  | "conventions" | "uv" | "texture-misplaced" | "texture-different"
  | "hub-fov" | "hub-arc" | "hub-diameter" | "hub-boh-angle" | "hub-boh-swapped" | "hub-trio-moved" | "hub-mark-missing"
  | "hub-texture-flipped" | "hub-texture-offset" | "hub-aspect" | "hub-linear-uv" | "hub-axial-scale" | "hub-blank" | "hub-other"
  | "hub-bands" | "hub-framing" | "hub-side" | "hub-coarse" | "field-taps" | "field-photo"
  | "logged-depth" | "logged-alpha" | "logged-beta" | "logged-prof-man"
  | "unrelated" | "not-the-capture" | "unknown";

export interface Report {
  schema: 1;
  tool: string;
  command: "check" | "explain" | "test" | "diff";
  adapter: string;
  shard: { index: number; count: number; cases: number; suite: string; inputs: string | null } | null;
  /** Faults of the run, and not of one case. */
  errors: string[];
  hints: string[];
  /** Goldens with no case. */
  orphans: string[];
  bless_prefix: string | null;
  /** What `explain` made of a sweep's failures, read together. `example` is the case that shows a bug best. */
  bugs: { code: CauseCode; summary: string; fix: string; example: string; cases: string[] }[];
  /** In the order of their names. */
  cases: CaseReport[];
}

export interface CaseReport {
  name: string;
  path: string;
  verdict: Verdict;
  expected: Verdict | null;
  passed: boolean;
  exit_code: 0 | 1 | 2 | 3;
  error: string | null;
  /** The outcome in one line. Its wording may change, as may that of `findings`, `not_proved` and `notes`. */
  summary: string;
  findings: string[];
  not_proved: string[];
  /** The kind of each of those. */
  not_proved_codes: ("photograph" | "plain-rock" | "marks" | "ignored" | "hub-own-marks")[];
  notes: string[];
  /** Those notes that are of a logged value which does not follow from the record, by the standard convention. */
  doubtful_values: string[];
  /** What `explain` would tell a customer, by the code of each language, such as `es`. */
  replies: Partial<Record<string, string>>;
  /** Commands to run next. */
  next: string[];
  /** The first of `faults`. */
  fault: Fault | null;
  faults: Fault[];
  /** Likeliest first. Only `explain` fills this in. */
  causes: Cause[];
  /** What a sweep's case tries, and what sets its record apart. Any other case has neither. */
  tries: string | null;
  traits: string[];
  size: Size | null;
  tolerance_px: number | null;
  worst_px: number | null;
  /** If the capture agrees, how far out any mark that is in place can be, with the error of measuring it. */
  bound_px: number | null;
  /** The widest strip of core that the camera sees and the arc does not cover. */
  bare_px: number | null;
  /** image-compare's hybrid score. It decides nothing. */
  similarity: number | null;
  marks: Mark[];
  extra_marks: ExtraMark[];
  rock: Rock | null;
  hub: HubReport | null;
  goldens: Golden[];
  /** The pictures' paths. */
  files: Partial<Record<"capture" | "render" | "diff" | "hub" | "hub_render" | "hub_diff", string>>;
  bless_argument: string | null;
  /** Only `diff` fills this in. It checks no capture, so its `verdict` is `"unproven"`. */
  difference: "same" | "changed" | "loosened" | "added" | "removed" | null;
}

/** One mark of the record, at the worst place along it. */
export interface Mark {
  /** Such as `boh1`, `tick10` or `trio-1/ellipse`. */
  id: string;
  color: string;
  /** In place, off, absent, or undecided. An undecided mark may have an offset. */
  status: "agrees" | "off" | "missing" | "hidden";
  offset_px: number | null;
  /** Along the core's surface. */
  offset_mm: number | null;
  /** About the core's axis. */
  offset_deg: number | null;
  /** The standard error of `offset_px`. */
  uncertainty_px: number | null;
  /** The furthest that any part of it can be from its place. */
  bound_px: number | null;
  /** Where the render has it. */
  at: Point | null;
  /** Where the image has it. */
  seen_at: Point | null;
}

/** A mark that the image has and the record lacks. */
export interface ExtraMark {
  color: string;
  bounds: [x: number, y: number, width: number, height: number];
}

export interface Rock {
  /** `"self"`: the capture is its own texture. */
  status: "agrees" | "displaced" | "different" | "too-plain" | "self";
  worst_px: number | null;
  matched_blocks: number;
  unmatched_blocks: number;
  plain_blocks: number;
  compared_px: number;
  failed_px: number;
}

/** Hub's screenshot, measured in its own pixels. */
export interface HubReport {
  verdict: Verdict;
  size: Size;
  tolerance_px: number;
  bound_px: number | null;
  marks: Mark[];
  extra_marks: ExtraMark[];
  rock: Rock;
  /** The kind of screenshot that it was taken for. */
  view: HubView;
  /** `null` where the core was not found. */
  camera: HubCamera | null;
  /** How much lighter the rock is than the capture's. */
  lighter_levels: number | null;
}

/** The camera that was solved from the screenshot. Its angles are from Field's. */
export interface HubCamera {
  yaw_deg: number;
  pitch_deg: number;
  roll_deg: number;
  distance_m: number;
  focal_px: number;
  core_centre_px: Point;
}

export interface Cause {
  code: CauseCode;
  /** All of rank 1 are one explanation. A higher rank is another that fits as well. */
  rank: number;
  side: Fault;
  message: string;
  fix: string;
  /** The fitted values. Their keys depend on the code. */
  values: Record<string, unknown> | null;
  /** The worst offset before the cause was tried, and after. */
  before_px: number | null;
  after_px: number | null;
  /** The harm to the log. */
  cost: string[];
}

export interface Golden {
  view: View;
  path: string;
  status: "matches" | "differs" | "missing" | "corrupt" | "wrong-size";
  message: string;
  /** What changed, by its marks. */
  change: string | null;
  failed_pixels: number | null;
  max_difference: number | null;
  files: Partial<Record<"golden" | "render" | "diff", string>>;
}
