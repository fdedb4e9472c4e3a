// Writes good captures, and spoilt records for each: node bench/captures.js DIR SEED COUNT [ROCK]
import { linkSync, mkdirSync } from "node:fs";
import path from "node:path";
import { openStandIn } from "../tests/threejs/browser.js";
import { Random } from "../tests/threejs/model/random.js";
import { writeRecord } from "../tests/threejs/model/record.js";
import { photosIn } from "../tests/threejs/options.js";
import { viewOf } from "../tests/threejs/plan/draft.js";
import { planKind } from "../tests/threejs/plan/kinds.js";
import { writeCase, writeJson } from "../tests/threejs/write.js";
import { planAtHeight } from "./heights.js";
import { spoil } from "./spoilers.js";

const HEIGHTS = [1920, 900, 640];
const KINDS = [
  ...["plain", "jpeg-80", "n-core", "far-side-drawn", "six-trios", "full-frame", "arc-across-seam", "odd-trio"],
  ...["red-crayon", "crayon-and-writing", "copper-veins", "glare", "odd-trio", "label-no-ignore"],
];
/** A label may hide the very dot that a fault moves, so these captures get no spoilt records. */
const COVERED = "label-no-ignore";

const [folder, seed, count, rock] = process.argv.slice(2);
const photos = rock ? await photosIn(rock) : undefined;
const { page, close } = await openStandIn(rock ? { rock } : {});
try {
  /** @type {Record<string, { height: number, cause?: string, movedPx?: number }>} */
  const answers = {};
  for (const height of HEIGHTS) {
    for (let number = 0; number < Number(count); number++) {
      const kind = KINDS[number % KINDS.length];
      const name = `${height}/${kind}-${number}`;
      const random = new Random(`${seed}/${name}/spoilt`);
      const { plan, scale } = planAtHeight(height, random, (drawn) => planKind(kind, `${seed}/${name}`, { height: drawn, photos }).plan);
      const good = path.join(folder, name, "good");
      await writeCase(page, good, plan);
      answers[`${name}/good`] = { height };
      const spoilt = kind === COVERED ? [] : spoil(plan.core, { width: scale * viewOf(plan).width, height }, random);
      for (const [index, { cause, claim, movedPx }] of spoilt.entries()) {
        const [id, image] = [`spoilt-${index + 1}`, `field.${plan.format}`];
        mkdirSync(path.join(folder, name, id));
        linkSync(path.join(good, image), path.join(folder, name, id, image));
        await writeJson(path.join(folder, name, id, "record.json"), writeRecord(id, claim, plan.form, plan.height));
        answers[`${name}/${id}`] = { height, cause, movedPx: Math.min(movedPx, height) };
      }
    }
  }
  await writeJson(path.join(folder, "expected.json"), answers);
} finally {
  await close();
}
