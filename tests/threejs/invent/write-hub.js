// Puts an invented Hub on disk.
import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { writeCase, writeJson } from "../write.js";

/** @import { Page } from "playwright-core" */
/** @import { Hub } from "./hub.js" */

/** Replaces `learn/`, `cases/`, `boresight.toml` and `hub.json` in `folder`. @param {Page} page @param {string} folder @param {Hub} hub */
export async function writeHub(page, folder, { design, learn, cases }) {
  /** @type {Record<string, unknown>} */
  const screenshots = {};
  for (const [part, shots] of Object.entries({ learn, cases })) {
    await rm(path.join(folder, part), { recursive: true, force: true });
    for (const { name, plan } of shots) {
      await writeCase(page, path.join(folder, part, name), plan);
      screenshots[`${part}/${name}`] = plan.truth;
    }
  }
  const expected = cases.map(({ name, kind, cause }) => [name, { kind, verdict: cause ? "disagree" : "agree", cause }]);
  await writeJson(path.join(folder, "cases/expected.json"), Object.fromEntries(expected));
  await writeFile(path.join(folder, "boresight.toml"), `hub_view = "${design.view}"\n`);
  await writeJson(path.join(folder, "hub.json"), { ...design, screenshots });
}
