// Runs the binary for the API, and collects what it prints.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { text } = require("node:stream/consumers");
const { findAdapter } = require("./adapter.js");
const { findBinary } = require("./binary.js");
const { BAD_INPUT, BoresightError } = require("./error.js");
const { requireStart, started } = require("./start.js");

/** A call is not a CI step, so it writes no annotations and no step summary. */
const QUIET = { NO_COLOR: "1", CLICOLOR_FORCE: undefined, GITHUB_ACTIONS: undefined };

/**
 * Gives standard output. A case that disagrees or cannot be read still has a report there; anything else is an error.
 * @param {string[]} args @param {{ adapter?: string, signal?: AbortSignal }} options
 */
async function run(args, { adapter, signal }) {
  const binary = findBinary();
  const env = { ...process.env, ...(await started(binary, () => findAdapter(binary))).env, ...QUIET };
  const child = spawn(binary, [...(adapter ? [`--adapter=${adapter}`] : []), ...args], { stdio: ["ignore", "pipe", "pipe"], env, signal });
  const [stdout, stderr, [code, killedBy]] = await started(binary, () => Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]));
  if (code === 0 || (code !== null && code <= BAD_INPUT && stdout !== "")) return stdout;
  requireStart(binary);
  throw new BoresightError(stderr.trim().replace(/^error: /, "") || `boresight ended with ${killedBy ?? `exit code ${code}`}`, code);
}

module.exports = { run };
