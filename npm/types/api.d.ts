import type { Audit, FixableCause } from "./audit.js";
import type { Inspection } from "./inspection.js";
import type { CaseReport, Report } from "./report.js";
import type { Settings, View } from "./settings.js";

export type * from "./audit.js";
export type * from "./inspection.js";
export type * from "./report.js";
export type * from "./settings.js";

/** A path, or a `file:` URL. */
export type Path = string | URL;
/** A PNG, JPEG or WebP file: its path, or its bytes. */
export type Image = Path | Uint8Array;

/** One case, on disk or in memory. */
export interface Case {
  /** The record as an object or as its file's bytes; or the path of its file or case folder, whose images and `boresight.toml` then apply. */
  record: Path | object;
  /** Field's image, in place of the case's `field.*`. */
  capture?: Image;
  /** Rock for the surface. Only for a record in memory: a case on disk has its `texture.*`. */
  texture?: Image;
  /** A screenshot of Hub, in place of the case's `hub.*`. */
  hub?: Image;
  /** The chart, if Hub was given that in place of the capture. */
  hubTexture?: Image;
}

export interface Options {
  /** These win over every `boresight.toml`. */
  settings?: Settings;
  /** The folder of a database export's captures, each named after its row's id. */
  images?: Path;
  /** Only the record with this id. */
  id?: string;
  /** Words of an adapter's name or backend, as `boresight doctor` lists them. */
  adapter?: string;
  /** Ends the run. */
  signal?: AbortSignal;
}

export interface CheckOptions extends Options {
  /** Where the pictures of failing cases go. Without it they are not kept. */
  out?: Path;
  /** A folder for the HTML report. */
  html?: Path;
  /** Only the cases whose name holds this text. */
  filter?: string;
  /** Only the case with exactly this name. */
  case?: string;
}

export interface InspectOptions extends Options {
  /** The image's size in pixels, for `matrix`. The default is the capture's. */
  size?: readonly [width: number, height: number];
  /** The hole's points or survey. */
  trajectory?: Path;
}

export interface RenderOptions extends Options {
  /** The default is `"field"`. */
  view?: View;
  /** In pixels. The field view has the capture's size by default. */
  size?: readonly [width: number, height: number];
  /** Degrees round the core, in the orbit and trajectory views. */
  yaw?: number;
  /** Degrees above the level, in those views. */
  pitch?: number;
  /** Magnification, in those views. */
  zoom?: number;
  /** The hole's points or survey, for the trajectory view. */
  trajectory?: Path;
}

export interface AuditOptions extends Omit<Options, "id"> {
  /** The holes' surveys or points. Without them, dips are not checked. */
  trajectory?: Path;
  /** Where the page, `corrections.csv` and the pictures go. A later audit reuses the rows that it finds there. Without it they are not kept. */
  out?: Path;
  /** The JSON report of an earlier audit. `new` then lists what that lacks. */
  baseline?: Path;
  /** The one host from which missing captures are downloaded into `images`. */
  fetchFrom?: string;
  /** Where to write every row as JSON, with the corrections made. */
  corrected?: Path;
  /** Where to write a PostgreSQL transaction that makes them in `table`. One that undoes it goes beside it. */
  sql?: Path;
  table?: string;
  /** The causes for which those two may change a record's marks or mapping. */
  fix?: readonly (FixableCause | "all")[];
}

/** Measures every case under the paths. A case that disagrees or cannot be read is a result, and does not reject. */
export function check(paths: Path | readonly Path[], options?: CheckOptions): Promise<Report>;
/** Measures one case. */
export function check(input: Case, options?: CheckOptions): Promise<CaseReport>;

/** Checks every case under the paths, and finds the `causes` of each that disagrees. */
export function explain(paths: Path | readonly Path[], options?: CheckOptions): Promise<Report>;
/** Checks one case, and finds its `causes` if it disagrees. */
export function explain(input: Case, options?: CheckOptions): Promise<CaseReport>;

/** Draws a case, and gives the PNG. It needs no capture. */
export function render(input: Path | Case, options?: RenderOptions): Promise<Buffer>;

/** Gives a PNG to stand in for the capture: the same size and framing, a pattern for rock, and no marks. */
export function chart(input: Path | Case, options?: Options): Promise<Buffer>;

/** Gives every value that a record resolves to, so that Hub's own can be held against them. It needs no adapter. */
export function inspect(input: Path | Case, options?: InspectOptions): Promise<Inspection>;

/** Finds the structures of a database export that are logged wrong, and what they should be. */
export function audit(exported: Path, options?: AuditOptions): Promise<Audit>;

/** The run gave no result. */
export class BoresightError extends Error {
  constructor(message: string, exitCode: number | null);
  /** 2 for bad input or usage, 3 for no adapter or a failed GPU, and `null` if the binary was killed. */
  exitCode: number | null;
}
