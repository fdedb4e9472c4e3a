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

/** Where what was learned outlasts a reload of the tab. */
const KEPT = "boresight.toml";

/** @param {(toml: string) => void} onLearned @param {import("./intake.js").Take} onTicket Takes files when there is no ticket to learn for. */
export function createLearn(onLearned, onTicket) {
  const panel = byId("learn");
  const title = byId("learn-title").textContent;
  /** Each drop is a folder of its own, so that a record is paired with the capture that came with it.
   * @type {Dropped[][]} */
  let drops = [];
  /** @type {Lesson} */
  let lesson = {};
  /** @type {string | undefined} */
  let ticketId;
  const settings = () => sessionStorage.getItem(KEPT) ?? undefined;
  let asking = new AbortController();

  /** @type {(next: Lesson, status?: string) => void} */
  function tell(next, status = next.needs ?? (next.fits ? FITS : NO_FIT)) {
    lesson = next;
    byId("learn-title").textContent = lesson.fits ? "Boresight knows this app now" : title;
    byId("learn-status").textContent = status;
    byId("learn-advice").hidden = Boolean(lesson.fits);
    byId("learn-save").hidden = !settings();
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
    if (!ticketId) return onTicket(coming);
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
      if (next.fits && next.toml) sessionStorage.setItem(KEPT, next.toml);
      tell(next);
      if (next.fits && next.toml) onLearned(next.toml);
    } catch (error) {
      if (!signal.aborted) tell({}, `${/** @type {Error} */ (error).message} Press “Start again”, and leave out what is at fault.`);
    }
  }

  /** Once an app is learned, the panel stays, so that its settings can be saved and more captures added.
   * @param {string | undefined} id Of the ticket that has an answer. @param {boolean} [isUnknown] Whether its app is not known. */
  function show(id, isUnknown = false) {
    ticketId = id;
    if (isUnknown && lesson.fits) tell({}, "This capture is unlike those that it learned from. Add others that are more like it, or start again.");
    if (!isUnknown && settings()) tell({ fits: true, toml: settings() });
    byId("learn-choose").hidden = !id;
    panel.hidden = !isUnknown && !settings();
  }

  accept(panel, "learn-choose", "learn-chooser", add);
  onClick("learn-clear", clear);
  onClick("learn-save", () => save(KEPT, settings() ?? ""));
  clear();
  return { show, settings };
}
