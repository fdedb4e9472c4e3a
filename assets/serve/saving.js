// Hands things to the user: a file to save, or text for the clipboard.

/** @type {import("../report/dom.js").Dom} */
const { el, byId } = Reflect.get(window, "reportDom");

/** Long enough for any browser to have read the file. */
const RELEASE_MS = 60_000;

/** @type {(name: string, content: BlobPart) => void} */
export function save(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), RELEASE_MS);
}

/** A page that is not on loopback or HTTPS has no clipboard. The text is then shown and selected, and this gives false.
 * @param {string} text */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    Object.assign(/** @type {HTMLTextAreaElement} */ (byId("reply")), { value: text, hidden: false }).select();
    byId("reply").focus();
    return false;
  }
}
