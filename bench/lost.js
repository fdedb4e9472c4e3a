// Writes small captures whose records have lost a pale or a dark trio: node bench/lost.js DIR SEED COUNT [ROCK]
import path from "node:path";
import { openStandIn } from "../tests/threejs/browser.js";
import { Random } from "../tests/threejs/model/random.js";
import { photosIn } from "../tests/threejs/options.js";
import { planKind } from "../tests/threejs/plan/kinds.js";
import { ODD_COLORS } from "../tests/threejs/plan/variants.js";
import { writeCase, writeJson } from "../tests/threejs/write.js";
import { planAtHeight } from "./heights.js";

/** @import { Limits, Plan } from "../tests/threejs/plan/draft.js" */

const HEIGHTS = [900, 640];

/** @param {string} seed @param {Limits} limits @returns {Plan} */
function planLostTrio(seed, limits) {
  for (let draw = 0; ; draw++) {
    const { plan } = planKind("odd-trio", `${seed}/${draw}`, limits);
    const { trios } = plan.core;
    if (ODD_COLORS.includes(trios[trios.length - 1].color)) return { ...plan, claim: { ...plan.core, trios: trios.slice(0, -1) } };
  }
}

const [folder, seed, count, rock] = process.argv.slice(2);
const photos = rock ? await photosIn(rock) : undefined;
const { page, close } = await openStandIn(rock ? { rock } : {});
try {
  /** @type {Record<string, { height: number, cause: string }>} */
  const answers = {};
  for (const height of HEIGHTS) {
    for (let number = 0; number < Number(count); number++) {
      const name = `${height}/odd-trio-${number}`;
      const random = new Random(`${seed}/${name}/spoilt`);
      const { plan } = planAtHeight(height, random, (drawn) => planLostTrio(`${seed}/${name}`, { height: drawn, photos }));
      await writeCase(page, path.join(folder, name), plan);
      answers[name] = { height, cause: "Trio deleted" };
    }
  }
  await writeJson(path.join(folder, "expected.json"), answers);
} finally {
  await close();
}
