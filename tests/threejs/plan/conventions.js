// Good captures from a Field that reads the platform's documents differently from Boresight's defaults.
import { standOffOf } from "../model/core.js";
import { SCREENS, draftScreen, showOn } from "./app.js";
import { reshape } from "./draft.js";
import { VARIANTS, widen } from "./variants.js";

/** @import { Random } from "../model/random.js" */
/** @import { Plan } from "./draft.js" */

/** The phone's table as shares of the frame: x, y, width, height. It covers the core's lower end. */
const TABLE = [0.08, 0.71, 0.6, 0.125];

/** `shared` gives the same numbers for every capture of a batch. @type {Record<string, (plan: Plan, random: Random, shared: Random) => void>} */
export const CONVENTIONS = {
  unwrap: VARIANTS.unwrap,
  "upper-boh1"(plan) {
    plan.habits.boh1Upper = true;
    plan.settings.boh1_half = "upper";
  },
  "axis-fit"(plan) {
    reshape(plan, (core) => (core.distance = standOffOf(core)));
    plan.settings.fov_fit = "axis";
  },
  sideways(plan) {
    plan.edits.push({ type: "rotate", clockwiseDeg: 90 });
    plan.settings.capture_orientation = "rotated-90";
  },
  mirrored(plan) {
    plan.edits.push({ type: "mirror" });
    plan.settings.capture_orientation = "mirrored";
  },
  phone(plan, random) {
    const [magenta, cyan] = ["#FF00FF", "#00FFFF"];
    plan.height = plan.limits.height ?? 1920;
    widen(plan, random, 9 / 16);
    reshape(plan, (core) => Object.assign(core, { fov: 85, distance: 35 }));
    plan.habits.bohColors = [magenta, cyan];

    const rect = TABLE.map((share, i) => Math.round(share * plan.height * (i % 2 === 0 ? 9 / 16 : 1)));
    const { bohDeg, trios } = plan.core;
    const rows = [
      { text: `Depth  ${plan.form.depthM} m`, color: "#FFFFFF" },
      { text: `BOH1  ${bohDeg[0]}°`, color: magenta },
      { text: `BOH2  ${bohDeg[1]}°`, color: cyan },
      { text: `Structures logged  ${trios.length}`, color: trios[0]?.color ?? "#FFFFFF" },
    ];
    plan.caption = { rect, fill: "rgb(12 12 16 / 85%)", rows };
    plan.settings = { camera_distance_m: 0.35, boh1_color: magenta, boh2_color: cyan };
  },
  ruler: (plan, random) => showOn(plan, random, SCREENS.ruler),
  overflowing: (plan, random) => showOn(plan, random, SCREENS.overflowing),
  "off-centre": (plan, random) => showOn(plan, random, SCREENS["off-centre"]),
  "any-app": (plan, random, shared) => showOn(plan, random, draftScreen(shared)),
};
