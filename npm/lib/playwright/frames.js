// Watches a page or an element, and yields each picture that it holds still.
const { setTimeout: sleep } = require("node:timers/promises");
const { errors } = require("@playwright/test");

/** @import { Locator, Page } from "@playwright/test" */

const PAUSE_MS = 100;
/** What Playwright says when the element, or its page, is replaced between finding it and taking its picture. */
const REPLACED = /not attached|was detached|context was destroyed|not visible or not an HTMLElement|Node has 0 (width|height)/;

class Frames {
  /** The newest screenshot, steady or not. @type {Buffer | undefined} */
  latest;
  /** Why the last screenshot could not be taken. @type {Error | undefined} */
  failure;
  #target;
  #leftMs;

  /** @param {Locator | Page} target @param {number} timeoutMs 0 for no limit. */
  constructor(target, timeoutMs) {
    this.#target = target;
    this.#leftMs = timeoutMs || Infinity;
  }

  /**
   * Yields a picture when two screenshots in a row are the same, and it is not the one last yielded. The caller's time is not counted.
   * @param {() => boolean} isWanted Nothing is yielded until this holds.
   */
  async *steady(isWanted) {
    /** @type {Buffer | undefined} */
    let yielded;
    while (this.#leftMs > 0) {
      const start = performance.now();
      if (this.latest || this.failure) await sleep(PAUSE_MS);
      const frame = await this.#screenshot();
      this.#leftMs -= performance.now() - start;
      if (this.failure instanceof errors.TimeoutError) return;
      if (!frame) continue;
      const isSteady = this.latest?.equals(frame);
      this.latest = frame;
      if (isSteady && isWanted() && !yielded?.equals(frame)) yield (yielded = frame);
    }
  }

  async #screenshot() {
    try {
      return await this.#target.screenshot({ animations: "disabled", scale: "device", timeout: Number.isFinite(this.#leftMs) ? this.#leftMs : 0 });
    } catch (error) {
      if (!(error instanceof errors.TimeoutError || (error instanceof Error && REPLACED.test(error.message)))) throw error;
      this.failure = error;
      return undefined;
    }
  }
}

module.exports = { Frames };
