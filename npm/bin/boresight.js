#!/usr/bin/env node
// The command line: the binary's own arguments, streams, signals and exit code.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { constants } = require("node:os");
const { findAdapter } = require("../lib/adapter.js");
const { findBinary } = require("../lib/binary.js");
const { BAD_INPUT } = require("../lib/error.js");

/** @type {NodeJS.Signals[]} */
const PASSED_ON = ["SIGINT", "SIGTERM", "SIGHUP"];

/** The subcommand. Only `--adapter` takes a value before it. @param {string[]} args */
const commandOf = (args) => args.find((word, i) => !word.startsWith("-") && args[i - 1] !== "--adapter");

/** @param {string[]} args */
async function main(args) {
  const binary = findBinary();
  const adapter = await findAdapter(binary);
  if (adapter.swiftShader && commandOf(args) === "doctor") {
    console.log(`${"note".padStart(9)} No other adapter works, so Chromium's SwiftShader is used, from ${adapter.swiftShader}`);
  }

  const child = spawn(binary, args, { stdio: "inherit", env: { ...process.env, ...adapter.env } });
  for (const name of PASSED_ON) process.on(name, () => child.kill(name));
  const [code, signal] = /** @type {[number, NodeJS.Signals | null]} */ (await once(child, "exit"));
  process.exitCode = signal ? 128 + constants.signals[signal] : code;
  // A shell stops a loop only if the command died of the interrupt.
  if (signal && PASSED_ON.includes(signal)) process.removeAllListeners(signal).kill(process.pid, signal);
}

main(process.argv.slice(2)).catch((error) => {
  console.error(`error: ${error.message}`);
  process.exitCode = BAD_INPUT;
});
