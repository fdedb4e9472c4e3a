// Writes simulated tickets as customers send them: node bench/tickets.js DIR SEED COUNT [ROCK]
import { readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { openStandIn } from "../tests/threejs/browser.js";
import { Random } from "../tests/threejs/model/random.js";
import { photosIn } from "../tests/threejs/options.js";
import { planKind } from "../tests/threejs/plan/kinds.js";
import { writeCase, writeJson } from "../tests/threejs/write.js";

/** @import { Handling } from "../tests/threejs/page/customer.js" */
/**
 * @typedef {object} Draft A case on disk, which a kind of ticket changes.
 * @property {(stem: string, handling: Handling["kind"], to?: string) => Promise<void>} handle
 * @property {(stem: string) => void} remove
 * @property {(to: string) => Promise<void>} addStranger Another core's capture.
 */

const FAULTS = ["boh-far", "trio-moved", "boh-2px", "trio-not-in-record", "trio-not-in-capture", "diameter"];
const GOOD = ["plain", "n-core", "bands-declared", "red-crayon", "copper-veins", "six-trios"];
const GOOD_HUBS = ["hub-window", "hub-editor"];
const FAULTY_HUBS = ["hub-boh-far", "hub-texture-flipped", "hub-linear-uv-in-window"];

/** `cause` replaces the case's own. @type {Record<string, { from: string[], cause?: string, make: (draft: Draft) => Promise<unknown> }>} */
const KINDS = {
  "gallery, good": { from: GOOD, make: (it) => it.handle("field", "gallery") },
  "gallery, faulty": { from: FAULTS, make: (it) => it.handle("field", "gallery") },
  "chat, good": { from: GOOD, make: (it) => it.handle("field", "chat") },
  "chat, faulty": { from: FAULTS, make: (it) => it.handle("field", "chat") },
  "another core's photo": { from: GOOD, cause: "unrelated", make: async (it) => (it.remove("field"), it.addStranger("field")) },
  "Hub with no capture": { from: GOOD_HUBS, make: async (it) => (it.remove("field"), it.handle("hub", "sent")) },
  "scribble on a good Hub": { from: GOOD_HUBS, make: (it) => it.handle("hub", "scribble") },
  "scribble on a faulty Hub": { from: FAULTY_HUBS, make: (it) => it.handle("hub", "scribble") },
  "stray photo": { from: [...GOOD, ...FAULTS], make: (it) => it.addStranger("other") },
  "second copy": { from: [...FAULTS, ...GOOD], make: (it) => it.handle("field", "sent", "other") },
};

const [folder, seed, count, rock] = process.argv.slice(2);
const photos = rock ? await photosIn(rock) : undefined;
const { page, close } = await openStandIn(rock ? { rock } : {});

/** @type {(inside: string, stem: string) => string} */
const fileOf = (inside, stem) => path.join(inside, readdirSync(inside).find((name) => name.startsWith(`${stem}.`)) ?? stem);

/** @type {(kind: string, name: string, inside: string) => Promise<unknown>} */
async function write(kind, name, inside) {
  for (let attempt = 0; ; attempt++) {
    const { plan, expected } = planKind(kind, `${seed}/${name}/${attempt}`, { photos });
    // A customer's screenshot is of a whole window, and comes with no settings.
    if (plan.hub && !plan.hub.page) continue;
    await writeCase(page, inside, { ...plan, settings: {} });
    return expected.cause;
  }
}

try {
  /** @type {Record<string, { kind: string, cause: unknown }>} */
  const answers = {};
  for (let number = 0; number < Number(count); number++) {
    const [kind, { from, make, cause }] = Object.entries(KINDS)[number % Object.keys(KINDS).length];
    const [name, round] = [`ticket-${number}`, Math.floor(number / Object.keys(KINDS).length)];
    const [inside, random] = [path.join(folder, name), new Random(`${seed}/${name}/sent`)];
    const own = await write(from[round % from.length], name, inside);
    answers[name] = { kind, cause: cause ?? own };
    await make({
      remove: (stem) => rmSync(fileOf(inside, stem)),
      async handle(stem, how, to = stem) {
        const job = [readFileSync(fileOf(inside, stem)).toString("base64"), { kind: how, seed: random.seed(), isMessaged: random.chance(0.5) }];
        const base64 = await page.evaluate(async ({ module, job }) => (await import(module)).handle(...job), { module: "/page/customer.js", job });
        if (to === stem) rmSync(fileOf(inside, stem));
        writeFileSync(path.join(inside, `${to}.jpg`), base64, "base64");
      },
      async addStranger(to) {
        const other = path.join(inside, "stranger");
        await write("plain", `${name}/stranger`, other);
        writeFileSync(path.join(inside, to + path.extname(fileOf(other, "field"))), readFileSync(fileOf(other, "field")));
        rmSync(other, { recursive: true });
      },
    });
  }
  await writeJson(path.join(folder, "expected.json"), answers);
} finally {
  await close();
}
