// Writes the stand-in's windows at the exact size of a screen: node bench/windows.js 1080p|4k DIR
import path from "node:path";
import { openStandIn } from "../tests/threejs/browser.js";
import { planKind } from "../tests/threejs/plan/kinds.js";
import { writeCase, writeJson } from "../tests/threejs/write.js";

/** Faults that show at any scale, since the canvas is resized after they are planned. */
const KINDS = ["hub-window", "hub-boh-far", "hub-default-fov", "hub-arc-recomputed", "hub-texture-flipped", "hub-linear-uv-in-window"];

/** The kind's first case that is a window, with no `hub_view` set. @param {string} kind @param {number} scale 1 for 1920×1080. */
function planWindow(kind, scale) {
  for (let seed = 1; ; seed++) {
    const { plan, expected } = planKind(kind, `${seed}/${kind}`, { height: 1920, format: "png" });
    if (plan.truth.hub_view !== "window" || !plan.hub?.page) continue;
    Object.assign(plan.hub, { width: 1200 * scale, height: 960 * scale });
    plan.hub.page.margins = [380, 80, 340, 40].map((px) => px * scale);
    delete plan.settings.hub_view;
    return { plan, cause: expected.cause };
  }
}

/** One window twice, the second time with a BOH out of place. */
function planPair() {
  const [good, faulty] = [planWindow("hub-window", 2), planWindow("hub-window", 2)];
  Object.assign(faulty.plan.hub ?? {}, { fault: "boh-3px" });
  return { good, faulty: { ...faulty, cause: "hub-boh-angle" } };
}

const [name, folder] = process.argv.slice(2);
const cases = Object.entries(name === "4k" ? planPair() : Object.fromEntries(KINDS.map((kind) => [kind, planWindow(kind, 1)])));
const { page, close } = await openStandIn();
try {
  for (const [each, { plan }] of cases) await writeCase(page, path.join(folder, each), plan);
  await writeJson(path.join(folder, "expected.json"), Object.fromEntries(cases.map(([each, { cause }]) => [each, { cause }])));
} finally {
  await close();
}
