// Finds the native program, which is in a package of its own for each platform.
const { accessSync, constants } = require("node:fs");
const path = require("node:path");
const manifest = require("../package.json");
const { BAD_INPUT, BoresightError } = require("./error.js");

const BUILD_IT = "build it with cargo and set BORESIGHT_BINARY to its path";

function findBinary() {
  const given = process.env.BORESIGHT_BINARY;
  const binary = given ? path.resolve(given) : installedBinary();
  try {
    accessSync(binary, constants.X_OK);
  } catch {
    throw new BoresightError(`${binary}${given ? ", which BORESIGHT_BINARY names," : ""} is not a program that can be run`, BAD_INPUT);
  }
  return binary;
}

function installedBinary() {
  const platform = `${process.platform}-${process.arch}`;
  const name = `@boresight/${platform}`;
  if (!Object.hasOwn({ ...manifest.optionalDependencies, ...manifest.peerDependencies }, name)) {
    throw new BoresightError(`this package has no binary for ${platform}; ${BUILD_IT}`, BAD_INPUT);
  }
  let file;
  try {
    file = require.resolve(`${name}/package.json`);
  } catch {
    const advice = `Install it, without --omit=optional, or ${BUILD_IT}`;
    throw new BoresightError(`the package ${name}, which holds the binary, is not installed. ${advice}`, BAD_INPUT);
  }
  const { version } = require(file);
  if (version !== manifest.version) {
    throw new BoresightError(`boresight is version ${manifest.version} and ${name} is ${version}; install the two together`, BAD_INPUT);
  }
  return path.join(path.dirname(file), process.platform === "win32" ? "boresight.exe" : "boresight");
}

module.exports = { findBinary };
