// Tells a binary that cannot start from one that ran and failed. The system's loader exits 1, as "disagrees" does.
const { spawnSync } = require("node:child_process");
const { BAD_INPUT, BoresightError } = require("./error.js");

/** Throws the cause if the binary cannot even give its version. Call it after a run that failed. @param {string} binary */
function requireStart(binary) {
  const { status, signal, stderr, error } = spawnSync(binary, ["--version"], { stdio: ["ignore", "ignore", "pipe"], encoding: "utf8" });
  if (status === 0) return;
  // The file is known to be there, so it is its loader that is not, as on Alpine.
  const lacksLoader = error && "code" in error && error.code === "ENOENT";
  const cause = lacksLoader ? "the system lacks its loader, which is part of glibc" : (error?.message ?? stderr.trim());
  const advice = "Build it here with cargo, and set BORESIGHT_BINARY to its path";
  throw new BoresightError(`${binary} cannot start on this system: ${cause || `it ended with ${signal ?? `code ${status}`}`}. ${advice}`, BAD_INPUT);
}

/** Waits for a run of the binary, and gives a better error if it could not be spawned. @template T @param {string} binary @param {() => Promise<T>} run */
async function started(binary, run) {
  try {
    return await run();
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).syscall?.startsWith("spawn")) requireStart(binary);
    throw error;
  }
}

module.exports = { requireStart, started };
