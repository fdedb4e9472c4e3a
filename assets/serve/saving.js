// Hands the user a file to save.

/** @type {import("../report/dom.js").Dom} */
const { el } = Reflect.get(window, "reportDom");

/** Long enough for any browser to have read the file. */
const RELEASE_MS = 60_000;

/** @type {(name: string, content: BlobPart) => void} */
export function save(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), RELEASE_MS);
}
