// The ways in which files come to the page: dropped, pasted, typed or chosen.

/** @import { Dropped } from "./server.js" */
/** @typedef {(files: Promise<Dropped[]>) => void} Take */

/** @type {import("../report/dom.js").Dom} */
const { byId, onClick } = Reflect.get(window, "reportDom");

/** @param {Iterable<File>} files */
const named = (files) => [...files].map((file) => ({ name: file.name || "pasted image", blob: file }));
/** @param {string} text */
const ofText = (text) => (text.trim() ? [{ name: "pasted text", blob: new Blob([text]) }] : []);

/** Adds the files in and below `entry` to `found`, and stops once they are over the limit.
 * @type {(entry: FileSystemEntry, found: Dropped[]) => Promise<void>} */
async function walk(entry, found) {
  if (found.length > Number(document.body.dataset.mostFiles)) return;
  if (entry.isFile) {
    const blob = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    found.push({ name: entry.fullPath.slice(1), blob });
    return;
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @returns {Promise<FileSystemEntry[]>} */
  const next = () => new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await next(); batch.length > 0; batch = await next()) {
    for (const below of batch) await walk(below, found);
  }
}

/** A transfer can be read only during its event, so all of it is taken before the first `await`.
 * @type {(transfer: DataTransfer) => Promise<Dropped[]>} */
async function filesOf(transfer) {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.some((entry) => entry.isDirectory)) {
    /** @type {Dropped[]} */
    const found = [];
    for (const entry of entries) await walk(entry, found);
    return found;
  }
  const text = transfer.getData("text/plain");
  // A spreadsheet copies a picture of its cells along with their text.
  if (transfer.files.length > 0 && !text.includes("\t")) return named(transfer.files);
  if (/^https?:\/\/\S+$/.test(text.trim())) {
    throw new Error("That is a link, and this page fetches nothing. Download the file, and drop that.");
  }
  return ofText(text);
}

/** Gives `take` what is dropped or pasted in `zone`, unless a zone inside has it, or chosen through `button`.
 * @type {(zone: HTMLElement, button: string, chooser: string, take: Take) => void} */
export function accept(zone, button, chooser, take) {
  /** @type {(event: Event, transfer: DataTransfer | null) => void} */
  function receive(event, transfer) {
    event.preventDefault();
    event.stopPropagation();
    zone.classList.remove("is-target");
    if (transfer) take(filesOf(transfer));
  }
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    event.stopPropagation();
    zone.classList.add("is-target");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("is-target"));
  zone.addEventListener("drop", (event) => receive(event, event.dataTransfer));
  zone.addEventListener("paste", (event) => receive(event, event.clipboardData));

  const input = /** @type {HTMLInputElement} */ (byId(chooser));
  onClick(button, () => input.click());
  input.addEventListener("change", () => {
    take(Promise.resolve(named(input.files ?? [])));
    input.value = "";
  });
}

/** Gives `take` the text of a box when Enter is pressed in it.
 * @type {(id: string, take: Take) => void} */
export function acceptTyped(id, take) {
  const box = /** @type {HTMLTextAreaElement} */ (byId(id));
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    take(Promise.resolve(ofText(box.value)));
    box.value = "";
  });
}
