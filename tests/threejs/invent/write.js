// Puts an invented app on disk.
import { mkdir, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { round } from "../model/core.js";
import { writeJson } from "../write.js";
import { recordOf } from "./capture.js";
import { RuledView } from "./ruled-view.js";

/** @import { Page } from "playwright-core" */
/** @import { Core } from "../model/core.js" */
/** @import { App } from "./app.js" */
/** @import { Capture } from "./capture.js" */

/** Replaces `learn/`, `cases/` and `app.json` in `folder`. @param {Page} page @param {string} folder @param {App} app */
export async function writeApp(page, folder, { seed, rule, look, phones, learn, goods, spoilt }) {
  for (const part of ["learn", "cases"]) await rm(path.join(folder, part), { recursive: true, force: true });
  /** @type {Map<Capture, string>} */
  const images = new Map();
  /** @type {Record<string, unknown>} */
  const captures = {};

  /** @param {string} name @param {Capture} capture @param {Core} claim */
  async function write(name, capture, claim = capture.core) {
    const image =
      images.get(capture) ??
      (await page.evaluate(async ({ module, json }) => (await import(module)).shootInvented(...JSON.parse(json)), {
        module: "/page/invented.js",
        json: JSON.stringify([rule, look, capture]),
      }));
    images.set(capture, image);
    await mkdir(path.join(folder, name), { recursive: true });
    await writeFile(path.join(folder, name, `field.${look.format}`), image, "base64");
    await writeJson(path.join(folder, name, "record.json"), recordOf(path.basename(name), rule, capture, claim));
    const { distance } = new RuledView(rule, capture.core, capture.frame);
    captures[name] = { phone: phones.indexOf(capture.phone), distanceCm: rule.projection === "perspective" ? round(distance, 3) : undefined };
  }

  /** @type {Record<string, unknown>} */
  const expected = {};
  for (const [i, capture] of learn.entries()) await write(`learn/${i + 1}`, capture);
  for (const [i, capture] of goods.entries()) {
    await write(`cases/good-${i + 1}`, capture);
    expected[`good-${i + 1}`] = { kind: "good", verdict: "agree" };
  }
  for (const { name, cause, capture, claim, truth } of spoilt) {
    await write(`cases/${name}`, capture, claim);
    expected[name] = { kind: cause, verdict: "disagree", cause, truth: { image_of: `good-${goods.indexOf(capture) + 1}`, ...truth } };
  }
  await writeJson(path.join(folder, "cases/expected.json"), expected);
  await writeJson(path.join(folder, "app.json"), { seed, rule, look, phones, captures });
}
