// Decides whether the binary needs Chromium's SwiftShader.
//
// It asks `doctor` first. Running the real command again after exit code 3 would save that process, but the first
// try would already have printed its error, and that code is also given for a GPU that fails half way through a run.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const { NO_ADAPTER } = require("./error.js");
const { findSwiftShaders, swiftShaderEnv } = require("./swiftshader.js");

/**
 * @typedef {object} Adapter
 * @property {Record<string, string>} env To add to the binary's environment.
 * @property {string} [swiftShader] The folder that it is borrowed from.
 */

/** @type {Map<string, Promise<Adapter>>} */
const decided = new Map();

/** Decides once in a process. @param {string} binary */
function findAdapter(binary) {
  const adapter = decided.get(binary) ?? decide(binary);
  decided.set(binary, adapter);
  return adapter;
}

/** @param {string} binary @returns {Promise<Adapter>} */
async function decide(binary) {
  const folders = findSwiftShaders();
  if (folders.length > 0 && (await doctor(binary, {})) === NO_ADAPTER) {
    for (const folder of folders) {
      const env = swiftShaderEnv(folder);
      if ((await doctor(binary, env)) === 0) return { env, swiftShader: folder };
    }
  }
  return { env: {} };
}

/** Gives the exit code. @param {string} binary @param {Record<string, string>} env */
async function doctor(binary, env) {
  const [code] = await once(spawn(binary, ["doctor"], { stdio: "ignore", env: { ...process.env, ...env } }), "exit");
  return code;
}

module.exports = { findAdapter };
