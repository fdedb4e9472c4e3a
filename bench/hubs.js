// Writes the stand-in's Hub and invented Hubs, each with the capture and with the chart: node bench/hubs.js DIR SEED COUNT [ROCK]
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import path from "node:path";
import { openStandIn } from "../tests/threejs/browser.js";
import { inventHub } from "../tests/threejs/invent/hub.js";
import { writeHub } from "../tests/threejs/invent/write-hub.js";
import { photosIn } from "../tests/threejs/options.js";
import { KINDS, planKind } from "../tests/threejs/plan/kinds.js";
import { writeCase, writeJson, writeScreenshot } from "../tests/threejs/write.js";
import { BORESIGHT } from "./measure.js";

/** @import { Plan } from "../tests/threejs/plan/draft.js" */

/** Of each of the stand-in's kinds there is one case for so many invented Hubs. */
const HUBS_TO_A_CASE = 4;

const [folder, seed, count, rock] = process.argv.slice(2);
const photos = rock ? await photosIn(rock) : undefined;
const { page, close } = await openStandIn(rock ? { rock } : {});

/** @param {string} name Of a Hub that has been written with its captures. @param {{ name: string, plan: Plan }[]} cases */
async function addCharted(name, cases) {
  cpSync(path.join(folder, "capture", name), path.join(folder, "chart", name), { recursive: true });
  for (const each of cases) {
    const place = path.join(folder, "chart", name, each.name);
    const chart = path.join(place, "hub-texture.png");
    execFileSync(BORESIGHT, ["chart", place, "-o", chart], { stdio: "ignore" });
    await writeScreenshot(page, place, each.plan, readFileSync(chart));
  }
}

try {
  const kinds = KINDS.filter((kind) => kind.startsWith("hub-") && kind !== "hub-units");
  const names = kinds.flatMap((kind) => Array.from({ length: Math.ceil(Number(count) / HUBS_TO_A_CASE) }, (_, i) => [kind, `${kind}-${i + 1}`]));
  const cases = names.map(([kind, name]) => ({ name, ...planKind(kind, `${seed}/${name}`, { photos }) }));
  const standIn = path.join(folder, "capture/stand-in/cases");
  for (const { name, plan } of cases) await writeCase(page, path.join(standIn, name), plan);
  await writeJson(path.join(standIn, "expected.json"), Object.fromEntries(cases.map(({ name, expected }) => [name, expected])));
  await addCharted("stand-in", cases.map(({ name, plan }) => ({ name: `cases/${name}`, plan })));

  for (let number = 1; number <= Number(count); number++) {
    const hub = inventHub(`${seed}/hub-${number}`, { capture: { photos } });
    await writeHub(page, path.join(folder, `capture/hub-${number}`), hub);
    const parts = Object.entries({ learn: hub.learn, cases: hub.cases });
    await addCharted(`hub-${number}`, parts.flatMap(([part, shots]) => shots.map(({ name, plan }) => ({ name: `${part}/${name}`, plan }))));
  }
} finally {
  await close();
}
