// Plans a capture of a given height, which may have been drawn larger and then shrunk.

/** @import { Random } from "../tests/threejs/model/random.js" */
/** @import { Plan } from "../tests/threejs/plan/draft.js" */

/** Half of the smaller captures are drawn this high and then shrunk, marks and all, as a CDN does. */
const SHRUNK_FROM = 1280;

/** @param {number} height @param {Random} random @param {(height: number) => Plan} planAt @returns {{ plan: Plan, scale: number }} */
export function planAtHeight(height, random, planAt) {
  const isShrunk = height < SHRUNK_FROM && random.chance(0.5);
  const plan = planAt(isShrunk ? SHRUNK_FROM : height);
  const scale = height / plan.height;
  if (isShrunk) Object.assign(plan, { edits: [{ type: "resize", scale }], format: "jpg", quality: random.integer(70, 85) });
  return { plan, scale };
}
