// What a team would use without Boresight: three.js in headless Chromium, then odiff.
import { mkdir, mkdtemp, readFile, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { ODiffServer } from "odiff-bin";
import { openStandIn } from "../tests/threejs/browser.js";

/** @import { Page } from "playwright-core" */

/** Cases under way at once, so that decoding, drawing and comparing overlap. */
const IN_FLIGHT = 4;

/** Finds the cases at any depth, each with its files' paths below `root`. @param {string} root */
async function findCases(root) {
  /** @type {Map<string, Record<string, string>>} */
  const folders = new Map();
  for (const file of (await readdir(root, { recursive: true })).sort()) {
    const { dir, name } = path.parse(file);
    folders.set(dir, { ...folders.get(dir), [name]: file });
  }
  return [...folders]
    .filter(([, files]) => files.record && files.field)
    .map(([dir, files]) => ({ name: dir.split(path.sep).join("/") || path.basename(path.resolve(root)), files }));
}

/** @param {Page} page @param {string} name An export of the page's module. @param {unknown} [argument] @returns {Promise<string>} */
function callPage(page, name, argument) {
  const call = { module: "/page/replay.js", name, argument };
  return page.evaluate(async ({ module, name, argument }) => (await import(module))[name](argument), call);
}

/** @param {Page} page @param {string} root @param {Record<string, string>} files @param {string} frame Where the PNG goes. */
async function render(page, root, files, frame) {
  const url = (/** @type {string | undefined} */ file) => file && `/cases/${file.split(path.sep).map(encodeURIComponent).join("/")}`;
  const settings = files.boresight ? await readFile(path.join(root, files.boresight), "utf8") : "";
  const projection = /^projection\s*=\s*"unwrap"/m.test(settings) ? "unwrap" : "perspective";
  const png = await callPage(page, "replay", { record: url(files.record), capture: url(files.field), texture: url(files.texture), projection });
  await mkdir(path.dirname(frame), { recursive: true });
  await writeFile(frame, png, "base64");
}

/** @param {ODiffServer} odiff @param {string} capture @param {string} frame @param {string} mask A scratch file. */
async function diffPercent(odiff, capture, frame, mask) {
  // The server insists on saving a picture of the difference, and a bare mask is the cheapest.
  const result = await odiff.compare(capture, frame, mask, { outputDiffMask: true });
  if (result.match) return 0;
  if (result.reason !== "pixel-diff") throw new Error(`odiff could not compare ${capture}: ${result.reason}`);
  return result.diffPercentage;
}

/** @param {string} root @param {string} out */
async function main(root, out) {
  if (!out) throw new Error("usage: node bench/peer.js CASES_DIR OUT_DIR");
  const found = await findCases(root);
  if (found.length === 0) throw new Error(`no cases in ${root}`);

  // Outside CI, odiff starts a five-second timer that keeps Node alive after the work is done.
  process.env.CI ||= "1";
  const { page, close } = await openStandIn({ cases: root });
  const scratch = await mkdtemp(path.join(tmpdir(), "peer-"));
  const odiff = new ODiffServer();
  try {
    const cases = found.map(({ name }) => ({ name, diff_percent: 0 }));
    const queue = found.entries();
    const work = async () => {
      for (const [i, { name, files }] of queue) {
        const frame = path.join(out, `${name}.png`);
        await render(page, root, files, frame);
        cases[i].diff_percent = await diffPercent(odiff, path.join(root, files.field), frame, path.join(scratch, "mask.png"));
      }
    };
    await Promise.all(Array.from({ length: IN_FLIGHT }, work));
    console.log(JSON.stringify({ renderer: await callPage(page, "driver"), cases }));
  } finally {
    odiff.stop();
    // `stop` clears this flag before the server has gone, and the exit is then reported as a crash.
    Object.assign(odiff, { exiting: true });
    await Promise.all([close(), rm(scratch, { recursive: true })]);
  }
}

await main(process.argv[2], process.argv[3]).catch((error) => {
  console.error(error.message);
  process.exitCode = 2;
});
