import type { BrowserContext, Expect, ExpectMatcherState, Locator, MatcherReturnType, Page, test } from "@playwright/test";
import type { Case, CaseReport, HubView, Image, Options, Path } from "./api.js";

/** The measurement that Hub is showing. */
export interface Field extends Pick<Case, "record" | "capture" | "texture">, Pick<Options, "settings" | "adapter"> {}

/** The chart that `serveChart` gives to the page. */
export interface Chart {
  readonly png: Buffer;
  /** How many times the page has asked for it. */
  readonly requests: number;
}

export interface AgreeOptions extends Field {
  /** What `serveChart` returned. Every mark of Hub's must then be there. */
  chart?: Chart;
  /** The default is `"canvas"` for a locator and `"window"` for a page. */
  view?: HubView;
  /** How many milliseconds Hub has to show a frame that agrees. The default is that of `expect`. */
  timeout?: number;
}

/** One case of a sweep, for Hub to show. */
export interface SweepCase {
  page: Page;
  name: string;
  record: Record<string, unknown>;
  /** A PNG, for Hub to use as the record's capture. */
  image: Buffer;
}

export interface SweepOptions extends Pick<AgreeOptions, "view" | "settings" | "adapter"> {
  /** How many milliseconds Hub has to show a frame that agrees. The default is 5,000. */
  timeout?: number;
  /** Your own `test`, if its `page` is signed in or set up. */
  test?: typeof test;
}

export interface FieldOptions extends Pick<Options, "settings" | "adapter"> {
  /** Loads Field, and goes on until its live preview shows. */
  open(): unknown;
  /** Saves the measurement, and gives what Field would upload. A record that holds its image needs no `capture`. */
  save(): Promise<{ record: object | string; capture?: Image }>;
  /** Runs before each trio's three taps, counted from 0. Press here whatever starts a trio. */
  beforeTrio?(trio: number): unknown;
  /** Runs after them. Fill in and close any dialog here. */
  afterTrio?(trio: number): unknown;
  /** A folder to keep the case in, for `calibrate`, `explain` or Hub. Any `boresight.toml` that applies there is used. */
  keep?: Path;
  /** Where the pictures of a failure go. */
  out?: Path;
  /** How many milliseconds the preview has to show the camera and the BOHs. The default is 10,000. */
  timeout?: number;
}

/** Playwright's `expect`, with two more matchers. `mergeExpects` joins it to your own. */
export const expect: Expect<{
  /** Waits for a steady frame, and holds it against the record and Field's capture. */
  toAgreeWithField(this: ExpectMatcherState, target: Locator | Page, options: AgreeOptions): Promise<MatcherReturnType>;
  /** Runs `checkField`, and wants `agree`. */
  toSaveWhatWasTapped(this: ExpectMatcherState, page: Page, options: FieldOptions): Promise<MatcherReturnType>;
}>;

/** Declares a test for each case that `boresight sweep` wrote. `show` gives Hub's canvas, or nothing for the whole page. */
export function testSweep(folder: Path, show: (shown: SweepCase) => Promise<Locator | Page | void>, options?: SweepOptions): void;

/** Replaces the camera, taps two trios in Field, and proves that what Field saves has each point on the rock that was tapped. */
export function checkField(page: Page, options: FieldOptions): Promise<CaseReport>;

/** Answers each request for `url` with the chart of this capture. Call it before Hub loads. */
export function serveChart(target: Page | BrowserContext, url: Parameters<Page["route"]>[0], field: Field): Promise<Chart>;
