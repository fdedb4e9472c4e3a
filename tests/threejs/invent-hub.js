// Writes invented Hubs: simulated screenshots to learn each from, and cases with known answers.
import path from "node:path";
import { parseArgs } from "node:util";
import { openStandIn } from "./browser.js";
import { inventHub } from "./invent/hub.js";
import { writeHub } from "./invent/write-hub.js";
import { photosIn, wholeNumber } from "./options.js";

const USAGE = "usage: node tests/threejs/invent-hub.js --out DIR [--seed N] [--count K] [--rock DIR]";

async function main() {
  const text = /** @type {const} */ ({ type: "string" });
  const { values } = parseArgs({ options: { out: text, seed: text, count: text, rock: text } });
  const { out, seed = "1", rock } = values;
  if (!out) throw new Error(USAGE);
  const count = wholeNumber("count", values.count, 1) ?? 1;
  const photos = rock ? await photosIn(rock) : undefined;

  const { page, close } = await openStandIn(rock ? { rock } : {});
  try {
    for (let n = 1; n <= count; n++) await writeHub(page, path.join(out, `hub-${n}`), inventHub(`${seed}/hub-${n}`, { capture: { photos } }));
  } finally {
    await close();
  }
}

await main().catch((error) => {
  console.error(error.message);
  process.exitCode = 2;
});
