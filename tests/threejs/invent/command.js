// The command line that `invent.js` and `invent-hub.js` share.
import path from "node:path";
import { parseArgs } from "node:util";
import { openStandIn } from "../browser.js";
import { photosIn, wholeNumber } from "../options.js";

/**
 * @callback Write Invents one thing from `seed`, and writes it into `folder`.
 * @param {Awaited<ReturnType<typeof openStandIn>>["page"]} page
 * @param {string} folder
 * @param {string} seed
 * @param {string[] | undefined} photos
 * @returns {Promise<unknown>}
 */

/** @param {string} script @param {string} kind @param {Write} write */
async function writeAll(script, kind, write) {
  const text = /** @type {const} */ ({ type: "string" });
  const { values } = parseArgs({ options: { out: text, seed: text, count: text, rock: text } });
  const { out, seed = "1", rock } = values;
  if (!out) throw new Error(`usage: node tests/threejs/${script} --out DIR [--seed N] [--count K] [--rock DIR]`);
  const count = wholeNumber("count", values.count, 1) ?? 1;
  const photos = rock ? await photosIn(rock) : undefined;

  const { page, close } = await openStandIn(rock ? { rock } : {});
  try {
    for (let n = 1; n <= count; n++) await write(page, path.join(out, `${kind}-${n}`), `${seed}/${kind}-${n}`, photos);
  } finally {
    await close();
  }
}

/**
 * Reads the arguments, and writes a folder such as `app-1` for each of `--count`. An error is printed, and is exit 2.
 * @param {string} script Its name, for the usage line.
 * @param {"app" | "hub"} kind
 * @param {Write} write
 */
export async function runCommand(script, kind, write) {
  await writeAll(script, kind, write).catch((error) => {
    console.error(error.message);
    process.exitCode = 2;
  });
}
