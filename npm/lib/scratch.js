// A folder that lasts for one call.
const { mkdtemp, rm } = require("node:fs/promises");
const { tmpdir } = require("node:os");
const path = require("node:path");

/** @template T @param {(scratch: string) => Promise<T>} work */
async function inScratch(work) {
  const scratch = await mkdtemp(path.join(tmpdir(), "boresight-"));
  try {
    return await work(scratch);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

module.exports = { inScratch };
