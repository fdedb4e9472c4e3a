// An invented Hub as plain data: its look, the screenshots to learn it from, and cases with known answers.
import { round } from "../model/core.js";
import { Random } from "../model/random.js";
import { draft } from "../plan/draft.js";
import { THEMES, draftEditor, draftWindow, truthOf } from "../plan/hub.js";
import { SCENE_FAULTS } from "./hub-faults.js";
import { inventSceneLook } from "./hub-look.js";

/** @import { HubPlan, Limits, Plan } from "../plan/draft.js" */
/** @import { Spoil, ViewKind } from "../plan/hub.js" */
/** @import { SceneLook } from "./hub-look.js" */
/**
 * @typedef {object} HubLimits What a caller fixes instead of leaving it to chance.
 * @property {ViewKind} [view]
 * @property {Partial<SceneLook>} [look]
 * @property {number} [learn] How many screenshots there are to learn from.
 * @property {number} [good] How many good cases there are.
 * @property {string[]} [faults] Keys of `SCENE_FAULTS`.
 * @property {number} [corePx]
 * @property {number} [jpegQuality]
 * @property {Limits} [capture]
 *
 * @typedef {object} Design What all of a Hub's screenshots share.
 * @property {string} seed
 * @property {ViewKind} view
 * @property {SceneLook} look
 * @property {number} corePx The core's length in CSS pixels, were it seen square on.
 * @property {number} [jpegQuality] Without one, the screenshots are PNG.
 *
 * @typedef {{ name: string, kind: string, cause?: string, plan: Plan }} Shot
 * @typedef {{ design: Design, learn: Shot[], cases: Shot[] }} Hub
 */

const MAX_DRAFTS = 200;
/** Under a wider line of Field's, a thin one of Hub's could be 2.5 px out and not show. */
const MAX_FIELD_LINE_PX = 4;

/** @param {string} seed @param {HubLimits} [limits] @returns {Hub} */
export function inventHub(seed, limits = {}) {
  const random = new Random(seed);
  const view = limits.view ?? random.pick(["canvas", "window", "editor", "editor"]);
  const look = { ...inventSceneLook(random, view), ...limits.look };
  /** @type {Design} */
  const design = {
    seed,
    view,
    look,
    corePx: limits.corePx ?? (look.pixelRatio > 1 ? random.integer(480, 680) : random.integer(640, 1000)),
    jpegQuality: limits.jpegQuality ?? (random.chance(0.5) ? random.integer(85, 95) : undefined),
  };
  const { learn = 4, good = 3, faults = Object.keys(SCENE_FAULTS).filter((kind) => look.disc || kind !== "hub-disc-moved") } = limits;
  const capture = { maxLineWidth: MAX_FIELD_LINE_PX, ...limits.capture };
  /** @type {(count: number, prefix: string) => Shot[]} */
  const goods = (count, prefix) =>
    Array.from({ length: count }, (_, i) => `${prefix}${i + 1}`).map((name) => ({ name, kind: "good", plan: planShot(design, name, capture) }));
  const spoilt = faults.map((kind) => {
    const { cause, spoil } = SCENE_FAULTS[kind];
    return { name: `${kind}-1`, kind, cause, plan: planShot(design, kind, capture, spoil) };
  });
  return { design, learn: goods(learn, ""), cases: [...goods(good, "good-"), ...spoilt] };
}

/** Drafts until the fault, if there is one, shows. @param {Design} design @param {string} name @param {Limits} limits @param {Spoil} [spoil] */
function planShot(design, name, limits, spoil) {
  const random = new Random(`${design.seed}/${name}`);
  for (let attempt = 0; attempt < MAX_DRAFTS; attempt++) {
    const plan = draft(random, limits);
    const hub = (plan.hub = draftScreenshot(design, plan, random));
    plan.truth.hub_scale = round((design.corePx * design.look.pixelRatio) / plan.height, 4);
    if (spoil?.(plan, hub, random) === false) continue;
    const { pixelRatio } = design.look;
    const [left, top] = hub.page?.margins ?? [0, 0];
    Object.assign(plan.truth, truthOf(hub), { hub_canvas: [left * pixelRatio, top * pixelRatio, hub.width, hub.height] });
    return plan;
  }
  throw new Error(`${design.seed}: ${name} does not show in any of ${MAX_DRAFTS} drafts`);
}

/** @param {Design} design @param {Plan} plan @param {Random} random @returns {HubPlan} */
function draftScreenshot({ seed, view, look, corePx, jpegQuality }, plan, random) {
  // The layout starts from the same seed each time, so only the user's orbit differs between screenshots.
  const layout = new Random(`${seed}/layout`);
  const { pixelRatio, orthographic } = look;
  const editor = view === "editor" ? draftEditor(plan, corePx, layout) : undefined;
  const { width, height } = editor ?? { width: Math.round(corePx * layout.between(0.5, 0.9)), height: corePx };
  const theme = layout.pick(look.theme === "light" ? THEMES.slice(-1) : THEMES.slice(0, -1));
  return {
    width: width * pixelRatio,
    height: height * pixelRatio,
    orbit: editor && { ...editor.orbit, orthographic, yawDeg: round(random.between(-35, 35), 1), pitchDeg: round(random.between(-20, 20), 1) },
    scene: { look },
    page: view === "canvas" ? undefined : { ...draftWindow(plan, { backdrop: look.backdrop[0] }, layout, theme), pixelRatio },
    format: jpegQuality ? "jpg" : "png",
    quality: jpegQuality,
  };
}
