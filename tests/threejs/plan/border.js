// Another app's screen on which the table's border runs along part of a BOH, over rock about as bright as the border.
import { MathUtils } from "three";
import { round } from "../model/core.js";
import { traceMarks } from "../model/marks.js";
import { draftScreen, showOn } from "./app.js";
import { viewOf } from "./draft.js";
import { isMostlyVisible } from "./visibility.js";

/** @import { Random } from "../model/random.js" */
/** @import { Rock } from "../page/rock.js" */
/** @import { Change, Plan } from "./draft.js" */

/** Each border with a rock of about its brightness. @type {[string, Rock["look"]][]} */
const PAIRS = [["#A0A0A0", "veined"], ["#909090", "vuggy"], ["#C0C0C0", "pale-speckled"], ["#E8E8E8", "pale-speckled"]];
/** About a third of the BOH, so that most of it stays in plain sight. */
const SHARE_OF_BOH = [0.28, 0.4];
/** The border's middle is this near the BOH's centre line, so the two overlap or touch. */
const MAX_BESIDE_PX = 2;
/** Only some screens have a table of the right height, with the trios clear of it. Planning one is cheap. */
const MAX_SCREENS = 500;

/** @type {Change} */
export function runBorderAlongBoh(plan, random) {
  for (let attempt = 0; attempt < MAX_SCREENS; attempt++) {
    const trial = structuredClone(plan);
    showOn(trial, random, draftScreen(random));
    if (moveTable(trial, random) && isMostlyVisible(trial)) return void Object.assign(plan, trial);
  }
  throw new Error("no screen has room for a table along a BOH; try fewer trios, or a greater height");
}

/** Puts one side of the table on a BOH, and says whether it could. @param {Plan} plan @param {Random} random */
function moveTable(plan, random) {
  if (!plan.caption) return false;
  const [, , width, height] = plan.caption.rect;
  const index = random.integer(0, 1);
  const [from, to] = traceMarks(viewOf(plan), plan.habits).filter(({ layer }) => layer === "boh")[index].path;
  const [upper, lower] = [to.y, from.y].map((y) => MathUtils.clamp(y, 0, plan.height));
  const share = height / (lower - upper);
  if (share < SHARE_OF_BOH[0] || share > SHARE_OF_BOH[1]) return false;

  const edge = Math.round(from.x + random.signed(0, MAX_BESIDE_PX));
  if (Math.abs(edge - from.x) > MAX_BESIDE_PX) return false;
  const rect = [random.pick([edge, edge - width]), Math.round(random.between(upper, lower - height)), width, height];
  const [border, look] = random.pick(PAIRS);
  Object.assign(plan.caption, { rect, border, borderWidth: random.pick([1, 2]) });
  plan.rock = { look, seed: plan.rock.seed };
  plan.truth.covered = rect;
  plan.truth.border = { mark: `boh${index + 1}`, color: border, beside_px: round(edge - from.x, 2), share: round(share, 2) };
  return true;
}
