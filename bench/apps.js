// Writes the first invented apps that crop to the core, as the default app does: node bench/apps.js DIR
import path from "node:path";
import { openStandIn } from "../tests/threejs/browser.js";
import { inventApp } from "../tests/threejs/invent/app.js";
import { writeApp } from "../tests/threejs/invent/write.js";
import { writeJson } from "../tests/threejs/write.js";

const APPS = 3;

const folder = process.argv[2];
const { page, close } = await openStandIn();
try {
  /** The mean height of each app's good captures. @type {Record<string, number>} */
  const heights = {};
  for (let seed = 1; Object.keys(heights).length < APPS; seed++) {
    const app = inventApp(`bench/${seed}`, { longSidePx: [1920, 1920] });
    if (app.rule.framing.kind !== "crop" || app.rule.projection === "unwrap") continue;
    await writeApp(page, path.join(folder, `app-${seed}`), { ...app, look: { ...app.look, format: "png" }, spoilt: [] });
    heights[`app-${seed}`] = Math.round(app.goods.reduce((sum, { frame }) => sum + frame.height, 0) / app.goods.length);
  }
  await writeJson(path.join(folder, "heights.json"), heights);
} finally {
  await close();
}
