import type { BrowserContext, Expect, ExpectMatcherState, Locator, MatcherReturnType, Page } from "@playwright/test";
import type { Case, HubView, Options } from "./api.js";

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

/** Playwright's `expect`, with one more matcher. `mergeExpects` joins it to your own. */
export const expect: Expect<{
  /** Waits for a steady frame, and holds it against the record and Field's capture. */
  toAgreeWithField(this: ExpectMatcherState, target: Locator | Page, options: AgreeOptions): Promise<MatcherReturnType>;
}>;

/** Answers each request for `url` with the chart of this capture. Call it before Hub loads. */
export function serveChart(target: Page | BrowserContext, url: Parameters<Page["route"]>[0], field: Field): Promise<Chart>;
