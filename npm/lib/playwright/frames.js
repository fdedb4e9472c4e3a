// Watches a page or an element, and yields each picture that it holds still.
const { setTimeout: sleep } = require("node:timers/promises");
const { errors } = require("@playwright/test");

/** @import { Locator, Page } from "@playwright/test" */

const PAUSE_MS = 100;

class Frames {
  /** The newest screenshot, steady or not. @type {Buffer | undefined} */
  latest;
  /** Why the last screenshot could not be taken in time. @type {Error | undefined} */
  timedOut;
  #target;
  #leftMs;

  /** @param {Locator | Page} target @param {number} timeoutMs 0 for no limit. */
  constructor(target, timeoutMs) {
    this.#target = target;
    this.#leftMs = timeoutMs || Infinity;
  }

  /** Yields a picture when two screenshots in a row are the same, and it is not the one last yielded. The caller's time is not counted. */
  async *steady() {
    /** @type {Buffer | undefined} */
    let yielded;
    while (this.#leftMs > 0) {
      const start = performance.now();
      if (this.latest) await sleep(PAUSE_MS);
      const frame = await this.#screenshot();
      this.#leftMs -= performance.now() - start;
      if (!frame) return;
      const isSteady = this.latest?.equals(frame);
      this.latest = frame;
      if (isSteady && !yielded?.equals(frame)) yield (yielded = frame);
    }
  }

  async #screenshot() {
    try {
      return await this.#target.screenshot({ animations: "disabled", scale: "device", timeout: Number.isFinite(this.#leftMs) ? this.#leftMs : 0 });
    } catch (error) {
      if (!(error instanceof errors.TimeoutError)) throw error;
      this.timedOut = error;
      return undefined;
    }
  }
}

module.exports = { Frames };
