// From a kind's name to a plan and the answer that Boresight should give for it.
import { MathUtils } from "three";
import { round } from "../model/core.js";
import { Random } from "../model/random.js";
import { addClutter, addRedCrayon } from "./bench.js";
import { CONVENTIONS } from "./conventions.js";
import { displacementOf } from "./displacement.js";
import { draft } from "./draft.js";
import { FAULTS } from "./faults.js";
import { HUB_KINDS, planHub } from "./hub.js";
import { VARIANTS } from "./variants.js";

/** @import { Change, Limits, Plan } from "./draft.js" */
/** @typedef {{ plan: Plan, expected: Record<string, unknown> }} Case */

const MIN_DISPLACEMENT_PX = 2;
const MAX_DRAFTS = 200;
const PAIRABLE = ["boh-far", "trio-moved", "fov", "diameter", "mirrored", "bands-undeclared", "trio-not-in-capture"];

/** @type {Record<string, Change>} */
const GOOD = { plain() {}, ...VARIANTS };
/** Captures on which Field drew nothing. @type {Record<string, Change>} */
const UNMARKED = { "no-marks"() {}, "bare-crayon": addRedCrayon };
/** What a fault can spoil. @type {Record<string, Change>} */
const SCENES = { ...VARIANTS, bench: addClutter };

export const KINDS = [...Object.keys(GOOD), ...Object.keys(UNMARKED), ...Object.keys(FAULTS), "two-faults", ...Object.keys(HUB_KINDS)];
export const DEFAULT_KINDS = KINDS.filter((kind) => !["plain", "phone-12mp", "phone-48mp"].includes(kind));

/** @param {string} kind @param {string} seed @param {Limits} limits @returns {Case} */
export function planKind(kind, seed, limits) {
  if (!KINDS.includes(kind)) throw new Error(`unknown kind ${kind}; choose from ${KINDS.join(", ")}`);
  const random = new Random(seed);
  if (kind === "two-faults") {
    const pair = random.shuffled(PAIRABLE).slice(0, 2);
    const plan = planFaults(pair, random, limits);
    return { plan, expected: { kind, verdict: "disagree", causes: pair.map((name) => FAULTS[name].cause), truth: truthOf(plan) } };
  }
  if (kind in HUB_KINDS) {
    const { cause } = HUB_KINDS[kind];
    const plan = planHub(kind, random, limits);
    return { plan, expected: { kind, verdict: cause ? "disagree" : "agree", cause, truth: truthOf(plan) } };
  }
  const fault = FAULTS[kind];
  const plan = fault ? planFaults([kind], random, limits) : draft(random, limits);
  (GOOD[kind] ?? UNMARKED[kind])?.(plan, random);
  plan.marked = !(kind in UNMARKED);
  const verdict = fault ? "disagree" : plan.marked ? "agree" : "unproven";
  return { plan, expected: { kind, verdict, cause: fault?.cause ?? plan.cause, offset_px: plan.offsetPx, truth: truthOf(plan) } };
}

/** @param {string} name @param {string} seed Of the batch. @param {number} number Of the capture, from 1. @param {Limits} limits */
export function planConvention(name, seed, number, limits) {
  if (!Object.hasOwn(CONVENTIONS, name)) throw new Error(`unknown convention ${name}; choose from ${Object.keys(CONVENTIONS).join(", ")}`);
  const random = new Random(`${seed}/${name}-${number}`);
  const plan = draft(random, limits);
  CONVENTIONS[name](plan, random, new Random(`${seed}/${name}`));
  return plan;
}

/** Drafts until each fault alone, and all together, move something far enough. @param {string[]} names @param {Random} random @param {Limits} limits */
function planFaults(names, random, limits) {
  for (let attempt = 0; attempt < MAX_DRAFTS; attempt++) {
    const seed = random.seed();
    const spoiled = (/** @type {string[]} */ faults) => {
      const plan = draft(new Random(seed), limits);
      for (const name of faults) {
        const { on, apply } = FAULTS[name];
        if (on) SCENES[on](plan, new Random(seed + on));
        apply(plan, new Random(seed + name));
      }
      return plan;
    };
    const trials = [names, ...names.map((name) => [name])].map(spoiled);
    if (trials.every((plan) => displacementOf(plan) >= MIN_DISPLACEMENT_PX)) return trials[0];
  }
  throw new Error(`${names.join(" with ")} moves nothing by ${MIN_DISPLACEMENT_PX} px; try a greater height`);
}

/** @param {Plan} plan */
function truthOf({ core, texture, rock, style, format, quality, truth }) {
  const angle = (/** @type {number} */ deg) => round(MathUtils.euclideanModulo(deg, 360), 4);
  return {
    boh_deg: core.bohDeg.map(angle),
    fov_deg: core.fov,
    diameter: core.diameter,
    arc_centre_deg: angle(core.centreDeg),
    ...truth,
    texture: texture && { shift_deg: texture.shiftDeg, shift_cm: texture.shiftCm, stretch: texture.stretch },
    rock: rock.photo?.split("/").at(-1) ?? rock.look,
    style: {
      line_width_px: style.lineWidth,
      dot_radius_px: style.dotRadius,
      outline: style.outline,
      shadow_blur_px: style.shadowBlur,
      shadow_offset_px: style.shadowOffset,
      cap: style.cap,
      order: style.order.join(" "),
      format,
      quality: format === "png" ? undefined : quality,
    },
  };
}
