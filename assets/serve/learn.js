// For an app that is not yet known: gathers more of its captures, and has Boresight calibrate on them.
import { accept } from "./intake.js";
import { save } from "./saving.js";
import { post } from "./server.js";

/** @import { Dropped, Lesson } from "./server.js" */

/** @type {import("../report/dom.js").Dom} */
const { byId, onClick } = Reflect.get(window, "reportDom");

const FITS =
  "It has learned the app, and uses that for the tickets in this tab. To keep it, save boresight.toml in the folder " +
  "where `boresight serve` was started.";
const NO_FIT = "No settings make enough of these captures agree. Add more, or start again with others, all from one app.";

/** @param {(toml: string) => void} onLearned */
export function createLearn(onLearned) {
  const panel = byId("learn");
  const title = byId("learn-title").textContent;
  /** Each drop is a folder of its own, so that a record is paired with the capture that came with it.
   * @type {Dropped[][]} */
  let drops = [];
  /** @type {Lesson} */
  let lesson = {};
  /** The ticket whose app is not known.
   * @type {string | undefined} */
  let ticketId;
  let asking = new AbortController();

  /** @type {(next: Lesson, status?: string) => void} */
  function tell(next, status = next.needs ?? (next.fits ? FITS : NO_FIT)) {
    lesson = next;
    byId("learn-title").textContent = lesson.fits ? "Boresight knows this app now" : title;
    byId("learn-status").textContent = status;
    byId("learn-advice").hidden = byId("learn-choose").hidden = Boolean(lesson.fits);
    byId("learn-save").hidden = !lesson.fits;
    byId("learn-clear").hidden = drops.length === 0;
    byId("learn-details").hidden = !lesson.toml;
    panel.querySelector("pre")?.replaceChildren(lesson.toml ?? "");
  }

  function clear() {
    asking.abort();
    drops = [];
    tell({}, "");
  }

  /** @param {Promise<Dropped[]>} coming */
  async function add(coming) {
    if (!ticketId) return;
    asking.abort();
    const { signal } = (asking = new AbortController());
    try {
      const files = await coming;
      // A record and its capture may come one after the other.
      const last = drops.at(-1);
      if (files.length === 1 && last?.length === 1) last.push(...files);
      else drops.push(files);
      tell({}, "Learning. This can take a minute.");
      const all = drops.flatMap((drop, index) => drop.map(({ name, blob }) => ({ name: `drop ${index + 1}/${name}`, blob })));
      /** @type {Lesson} */
      const next = await post(`tickets/${ticketId}/learn`, all);
      if (signal.aborted) return;
      if (next.fits) drops = [];
      tell(next);
      if (next.fits && next.toml) onLearned(next.toml);
    } catch (error) {
      if (!signal.aborted) tell({}, `${/** @type {Error} */ (error).message} Press “Start again”, and leave out what is at fault.`);
    }
  }

  /** Once an app is learned, the panel stays for as long as the ticket does.
   * @param {string | undefined} id Of the ticket, if its app is not known. */
  function show(id) {
    ticketId = id;
    if (id && lesson.fits) tell({}, "This capture is still unlike those that it learned from. Add others that are more like it.");
    panel.hidden = !id && !lesson.fits;
  }

  accept(panel, "learn-choose", "learn-chooser", add);
  onClick("learn-clear", clear);
  onClick("learn-save", () => save("boresight.toml", lesson.toml ?? ""));
  return { show, clear };
}
