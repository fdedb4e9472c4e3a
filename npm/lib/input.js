// Turns the API's values into files and arguments for the binary.
const { copyFile, mkdir, writeFile } = require("node:fs/promises");
const path = require("node:path");
const { fileURLToPath } = require("node:url");

/** @import { Case, Image, Path, Settings } from "../types/api.js" */

const IMAGE_FLAGS = /** @type {const} */ ({ capture: "--capture", hub: "--hub", hubTexture: "--hub-texture" });

/** @param {unknown} value @returns {value is Path} */
const isPath = (value) => typeof value === "string" || value instanceof URL;

/** @param {Path} file */
const pathOf = (file) => (file instanceof URL ? fileURLToPath(file) : file);

/** Whether the input is paths to search, and not one case. @param {unknown} input @returns {input is Path | readonly Path[]} */
const isSearch = (input) => isPath(input) || Array.isArray(input);

/**
 * The arguments that select the input. They end with the paths, so they must come last.
 * @param {Path | readonly Path[] | Case} input @param {string} scratch An empty folder, for what is not yet in a file.
 */
async function inputArguments(input, scratch) {
  if (isSearch(input)) {
    const paths = [input].flat();
    if (paths.length === 0 || !paths.every(isPath)) throw new TypeError("expected at least one path, and nothing but paths");
    return ["--", ...paths.map(pathOf)];
  }
  const flags = [];
  const record = await recordPath(input, scratch);
  for (const [role, flag] of Object.entries(IMAGE_FLAGS)) {
    const image = input[/** @type {keyof typeof IMAGE_FLAGS} */ (role)];
    if (image === undefined) continue;
    flags.push(`${flag}=${isPath(image) ? pathOf(image) : await save(image, path.join(scratch, role))}`);
  }
  return [...flags, "--", record];
}

/** @param {Case} input @param {string} scratch */
async function recordPath(input, scratch) {
  const record = input?.record;
  if (isPath(record)) {
    if (input.texture !== undefined) throw new TypeError("`texture` needs `record` as an object; a case on disk has its texture.* beside it");
    return pathOf(record);
  }
  if (typeof record !== "object" || record === null) throw new TypeError("`record` must be a path, or the record as an object");
  const folder = path.join(scratch, "case");
  await mkdir(folder);
  await writeFile(path.join(folder, "record.json"), record instanceof Uint8Array ? record : JSON.stringify(record));
  if (input.texture !== undefined) await save(input.texture, path.join(folder, "texture"));
  return folder;
}

/** The binary knows an image by its content, so the file needs no extension. @param {Image} image @param {string} file */
async function save(image, file) {
  if (isPath(image)) await copyFile(image, file);
  else if (image instanceof Uint8Array) await writeFile(file, image);
  else throw new TypeError(`\`${path.basename(file)}\` must be a path, or the bytes of a PNG, JPEG or WebP file`);
  return file;
}

/** Numbers and strings are spelled alike in JSON and TOML, and tables are not. @param {unknown} value @returns {string} */
function toml(value) {
  if (Array.isArray(value)) return `[${value.map(toml).join(",")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return `{${Object.entries(value).map(([key, field]) => `${JSON.stringify(key)}=${toml(field)}`).join(",")}}`;
}

/** @param {Settings} [settings] */
function settingArguments(settings = {}) {
  return Object.entries(settings).flatMap(([key, value]) => (value === undefined ? [] : [`--set=${key}=${toml(value)}`]));
}

/** `--name=value` for each value that is given. @param {Record<string, string | number | URL | undefined>} values */
function flagArguments(values) {
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [`--${name}=${isPath(value) ? pathOf(value) : value}`]));
}

module.exports = { flagArguments, inputArguments, isPath, isSearch, pathOf, settingArguments };
