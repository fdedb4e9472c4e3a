// The page's requests, and the shapes of their answers. A refusal becomes an error that says what to do next.

/** @typedef {"record" | "settings" | "capture" | "hub" | "texture" | "chart" | "unused"} Role */
/** @typedef {"saved" | "corrected"} Version */
/** @typedef {{name: string, blob: Blob}} Dropped  Its name has the folders that it was in. */
/**
 * @typedef {object} Ticket
 * @property {string} id
 * @property {{name: string, role: Role, uses: Role[], note: string | null}[]} files
 * @property {string[]} rows The name of each record.
 * @property {string[]} places The hole and the depth of each, if there are several.
 * @property {number?} row The one on show.
 * @property {string?} needs What to do next, if it is not whole.
 * @property {string?} error
 */
/**
 * @typedef {object} Answer
 * @property {import("../report/model.js").Case & {replies: import("./reply.js").Replies}} case
 * @property {boolean} has_correction
 * @property {string?} corrected_record
 * @property {boolean} is_unknown_app
 */
/** @typedef {{needs?: string, fits?: boolean, toml?: string}} Lesson */

const GONE = 410;

/** The server no longer holds the ticket. */
export class Forgotten extends Error {}

/** @type {(path: string, options?: RequestInit) => Promise<Response>} */
export async function ask(path, options) {
  const response = await fetch(path, options).catch((error) => {
    if (error.name === "AbortError") throw error;
    throw new Error("Boresight does not answer. Check that `boresight serve` is still running, and drop the files again.");
  });
  if (response.ok) return response;
  throw new (response.status === GONE ? Forgotten : Error)(await response.text());
}

/** What is over the limits is refused here, without waiting for it to be sent.
 * @type {(path: string, files: Dropped[], fields?: Record<string, string | number | undefined>) => Promise<any>} */
export async function post(path, files, fields = {}) {
  const { mostBytes, mostFiles, tooLarge } = document.body.dataset;
  const bytes = files.reduce((sum, { blob }) => sum + blob.size, 0);
  if (bytes > Number(mostBytes) || files.length > Number(mostFiles)) throw new Error(tooLarge);
  const body = new FormData();
  for (const [key, value] of Object.entries(fields)) if (value !== undefined) body.append(key, String(value));
  for (const { name, blob } of files) body.append("file", blob, name);
  return (await ask(path, { method: "POST", body })).json();
}
