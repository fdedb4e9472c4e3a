// Reads the options that the commands share.
import { readdir } from "node:fs/promises";

/** @param {string} flag @param {string | undefined} text @param {number} least */
export function wholeNumber(flag, text, least) {
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text) || Number(text) < least) throw new Error(`--${flag} takes a whole number of at least ${least}, not ${text}`);
  return Number(text);
}

/** @param {string} folder */
export async function photosIn(folder) {
  const names = (await readdir(folder)).filter((name) => name.endsWith(".png")).sort();
  if (names.length === 0) throw new Error(`${folder} has no PNG files`);
  return names.map((name) => `/rock/${encodeURIComponent(name)}`);
}
