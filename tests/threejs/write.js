// Puts planned cases on disk.
import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { writeRecord } from "./model/record.js";
import { planConvention } from "./plan/kinds.js";

/** @import { Page } from "playwright-core" */
/** @import { Limits, Plan } from "./plan/draft.js" */

const GENERATED = /^(field|texture|hub)\.\w+$|^boresight\.toml$/;

/** @param {string} file @param {unknown} value */
export const writeJson = (file, value) => writeFile(file, `${JSON.stringify(value, null, 2)}\n`);

/** Replaces the case in `folder`, and leaves other files there alone. @param {Page} page @param {string} folder @param {Plan} plan */
export async function writeCase(page, folder, plan) {
  const record = writeRecord(path.basename(folder), plan.claim, plan.form, plan.height);
  /** @type {Record<string, string>} */
  const images = await page.evaluate(
    async ({ module, json }) => (await import(module)).shoot(...JSON.parse(json)),
    { module: "/page/field.js", json: JSON.stringify([plan, record]) },
  );

  await mkdir(folder, { recursive: true });
  for (const name of await readdir(folder)) if (GENERATED.test(name)) await rm(path.join(folder, name));
  await writeJson(path.join(folder, "record.json"), record);
  for (const [name, base64] of Object.entries(images)) await writeFile(path.join(folder, name), base64, "base64");
  const toml = Object.entries(plan.settings).map(([key, value]) => `${key} = ${JSON.stringify(value).replaceAll(",", ", ")}\n`);
  if (toml.length > 0) await writeFile(path.join(folder, "boresight.toml"), toml.join(""));
}

/**
 * Replaces a case's screenshot with one in which Hub was given another image.
 * @param {Page} page @param {string} folder @param {Plan} plan @param {Buffer} png
 */
export async function writeScreenshot(page, folder, plan, png) {
  const record = writeRecord(path.basename(folder), plan.claim, plan.form, plan.height);
  const base64 = await page.evaluate(
    async ({ module, json }) => (await import(module)).shootHub(...JSON.parse(json)),
    { module: "/page/field.js", json: JSON.stringify([plan.hub, record, png.toString("base64")]) },
  );
  await writeFile(path.join(folder, `hub.${plan.hub?.format}`), base64, "base64");
}

/**
 * Writes good captures without their settings, which go to `convention.json` instead.
 * @param {Page} page @param {string} folder @param {{ name: string, seed: string, count: number, limits: Limits }} batch
 */
export async function writeConvention(page, folder, { name, seed, count, limits }) {
  const plans = Array.from({ length: count }, (_, i) => planConvention(name, seed, i + 1, limits));
  for (const [i, plan] of plans.entries()) await writeCase(page, path.join(folder, `${name}-${i + 1}`), { ...plan, settings: {} });
  await writeJson(path.join(folder, "convention.json"), plans[0].settings);
}
