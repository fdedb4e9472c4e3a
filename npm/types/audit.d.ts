// The JSON of an audit, key for key.

export type Status = "right" | "wrong" | "unproven";
export type FixableCause = "boh-angle" | "boh-swapped" | "diameter" | "fov" | "arc-centre" | "arc-width" | "black-bands" | "trio-moved" | "trio-not-in-record";

export interface Audit {
  schema: 1;
  command: "audit";
  shard: { index: number; count: number; rows: number } | null;
  errors: string[];
  learned: {
    /** A hash of the inputs. */
    export: string;
    tolerances: { mm: number; deg: number };
    has_trajectory: boolean;
    apps: { versions: (string | null)[]; is_learned: boolean; settings: string; summary: string }[];
    conventions: Convention[];
    notes: string[];
  };
  totals: Record<"structures" | "rows", Record<Status, number>>;
  patterns: Pattern[];
  /** What is amiss and was not in the baseline, if one was given. A row has no `id`, and a convention no `case`. */
  new?: { case: string | null; id: string | null; status: Status; causes: string[]; logged: unknown }[];
  structures: AuditedStructure[];
  rows: AuditedRow[];
}

/** The formula by which one kind of value is judged. */
export interface Convention {
  of: "depth" | "alpha" | "beta" | "dip" | "prof_man";
  /** Whether it is the standard one. Another fails the audit until it `is_stated` in the settings, under its `name`. */
  is_documented: boolean;
  is_established: boolean;
  is_stated: boolean;
  name: string;
  followed_by: number;
  rows: number;
  summary: string;
}

/** Rows that share a value, and have one symptom more often than chance explains. */
export interface Pattern {
  key: string;
  value: string | null;
  symptom: string;
  rows: number;
  other_rows: number;
  other_hits: number;
  chance: number;
  message: string;
  cases: string[];
}

export interface AuditedRow {
  case: string;
  status: Status;
  is_unreadable: boolean;
  hole: string | null;
  causes: AuditCause[];
  /** Of `prof_man`, and of the record's own marks and mapping. */
  corrections: Correction[];
  /** The causes that `fix` must name before those marks are changed. */
  fix: string[];
  symptoms: string[];
  facts: Partial<Record<string, string>>;
  files: Partial<Record<"original" | "capture" | "render" | "diff", string>>;
}

export interface AuditedStructure {
  case: string;
  id: string;
  status: Status;
  logged: Values;
  should_be?: Values;
  corrections?: Correction[];
  causes?: AuditCause[];
  pole: Pole | null;
  corrected_pole?: Pole;
  /** How far the geologist's taps may have put it out, and how far Boresight's measuring may have. */
  tapping_bound: Bound | null;
  measuring_bound: Bound | null;
}

export type Values = Record<"depth_m" | "alpha_deg" | "beta_deg" | "dip_deg" | "dip_direction_deg", number | null>;
export type Pole = [trend: number, plunge: number];
/** The most by which a structure is out, 95 times in 100. */
export interface Bound {
  pole_deg: number;
  depth_mm: number | null;
}

export interface AuditCause {
  code: string;
  message: string;
}

export interface Correction {
  of: "depth" | "alpha" | "beta" | "dip" | "dip_direction" | "prof_man" | "boh" | "point" | "trio" | "diameter" | "mapping";
  /** Its path in the row. */
  field: string | null;
  logged: number | string | boolean | null;
  should_be: number | string | boolean | object | null;
  unit: string;
  /** Whether it takes the capture's word over the record's. */
  needs_fix: boolean;
}
