#!/usr/bin/env node
// The command line: the binary's own arguments, streams, signals and exit code.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { constants } = require("node:os");
const { isatty } = require("node:tty");
const { findAdapter } = require("../lib/adapter.js");
const { findBinary } = require("../lib/binary.js");
const { BAD_INPUT } = require("../lib/error.js");
const { requireStart, started } = require("../lib/start.js");

const IS_WINDOWS = process.platform === "win32";
/**
 * Node undoes what `nohup` does, for itself and for its children, before any script runs. All that is left of it is
 * that no stream is a terminal. Then a terminal that hangs up is no reason to stop.
 */
const OUTLIVES_TERMINAL = !IS_WINDOWS && ![0, 1, 2].some(isatty);
/** @type {NodeJS.Signals[]} */
const PASSED_ON = OUTLIVES_TERMINAL ? ["SIGINT", "SIGTERM"] : ["SIGINT", "SIGTERM", "SIGHUP"];

/** The subcommand. Only `--adapter` takes a value before it. @param {string[]} args */
const commandOf = (args) => args.find((word, i) => !word.startsWith("-") && args[i - 1] !== "--adapter");

/** @param {string} binary @param {string[]} args @param {NodeJS.ProcessEnv} env */
async function run(binary, args, env) {
  const [program, ...words] = OUTLIVES_TERMINAL ? ["/bin/sh", "-c", `trap '' HUP; exec "$0" "$@"`, binary, ...args] : [binary, ...args];
  const child = spawn(program, words, { stdio: "inherit", env });
  // Windows's console gives Ctrl-C to the binary too, and `kill` there would end it in the middle of a write.
  for (const name of PASSED_ON) process.on(name, () => IS_WINDOWS || child.kill(name));
  return /** @type {[number, NodeJS.Signals | null]} */ (await once(child, "exit"));
}

/** @param {string[]} args */
async function main(args) {
  if (OUTLIVES_TERMINAL) process.on("SIGHUP", () => {});
  const binary = findBinary();
  const adapter = await started(binary, () => findAdapter(binary));
  if (adapter.swiftShader && commandOf(args) === "doctor") {
    console.log(`${"note".padStart(9)} No other adapter works, so Chromium's SwiftShader is used, from ${adapter.swiftShader}`);
  }

  const [code, signal] = await started(binary, () => run(binary, args, { ...process.env, ...adapter.env }));
  const isInterrupted = signal !== null && PASSED_ON.includes(signal);
  if (code !== 0 && !isInterrupted) requireStart(binary);
  process.exitCode = signal ? 128 + constants.signals[signal] : code;
  // A shell stops a loop only if the command died of the interrupt.
  if (isInterrupted) process.removeAllListeners(signal).kill(process.pid, signal);
}

main(process.argv.slice(2)).catch((error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = BAD_INPUT;
});
