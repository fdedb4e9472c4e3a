// Joins the parts of the page, and keeps the ticket that is on show. The viewer and the details are the report's.
import { createCore } from "./core.js";
import { createFiles } from "./files.js";
import { accept, acceptTyped } from "./intake.js";
import { createLearn } from "./learn.js";
import { createReply } from "./reply.js";
import { save } from "./saving.js";
import { Forgotten, ask, post } from "./server.js";

/** @import { Answer, Dropped, Ticket, Version } from "./server.js" */

/** @type {import("../report/dom.js").Dom} */
const { byId, onClick, press, setAttributes } = Reflect.get(window, "reportDom");
/** @type {import("../report/details.js").CreateDetails} */
const createDetails = Reflect.get(window, "createDetails");
/** @type {import("../report/viewer.js").CreateViewer} */
const createViewer = Reflect.get(window, "createViewer");
/** @type {import("../report/keys.js").BindKeys} */
const bindKeys = Reflect.get(window, "bindKeys");
/** @type {import("../report/keys.js").ViewerKeys} */
const viewerKeys = Reflect.get(window, "viewerKeys");

/** The simulated ticket is a good capture whose record has had BOH2 turned by this much. */
const SAMPLE_TURN_DEG = 9;
/** Long enough to read two sentences. */
const REMARK_MS = 12_000;

/** @type {Ticket | undefined} */
let ticket;
/** @type {Answer | undefined} */
let answer;
/** @type {Version} */
let version = "saved";
/** Each change is to the ticket that the one before it made, so they go in turn. */
let changes = Promise.resolve();
/** Aborted when what was asked for is no longer wanted. */
let asking = new AbortController();
let remarkTimer = 0;

const viewer = createViewer();
const details = createDetails(viewer.zoomToMark);
const core = createCore(fail);
const files = createFiles((fields) => change([], fields));
const learn = createLearn((toml) => change([], { learned: toml }), change);
const reply = createReply();

/** @type {(text: string, isBusy?: boolean) => void} */
function say(text, isBusy = false) {
  byId("status").textContent = text;
  setAttributes(document.body, { "aria-busy": isBusy });
  window.clearTimeout(remarkTimer);
  if (text && !isBusy) remarkTimer = window.setTimeout(() => say(""), REMARK_MS);
}

/** @param {string | null | undefined} text */
const warn = (text) => Object.assign(byId("problem"), { textContent: text ?? "", hidden: !text });

/** @param {unknown} error */
function fail(error) {
  const { name, message } = /** @type {Error} */ (error);
  if (name === "AbortError") return;
  if (error instanceof Forgotten) showTicket(undefined);
  if (ticket && !answer && !ticket.needs) byId("prompt").textContent = "This ticket has no answer yet.";
  say("");
  warn(message);
}

/** Takes down the last answer, so that it is never seen beside other files.
 * @param {Ticket | undefined} next */
function showTicket(next) {
  asking.abort();
  ticket = next;
  answer = undefined;
  files.show(ticket);
  for (const part of [viewer, core, learn, reply]) part.show(undefined);
  byId("case").hidden = byId("actions").hidden = true;
  byId("welcome").hidden = false;
  byId("new").hidden = !ticket;
  byId("sample").hidden = Boolean(ticket);
  const otherwise = ticket?.error ? "Put that right, and drop the file again." : "Measuring…";
  byId("prompt").textContent = ticket ? (ticket.needs ?? otherwise) : "Drop a ticket’s files here";
  say("");
  warn(ticket?.error);
}

/** @param {Version} wanted */
async function showAnswer(wanted) {
  asking.abort();
  const { signal } = (asking = new AbortController());
  const [id, url] = [ticket?.id, `tickets/${ticket?.id}/${wanted}/`];
  say("Measuring…", true);
  /** @type {Answer} */
  const got = await (await ask(`${url}answer.json`, { signal })).json();
  signal.throwIfAborted();
  answer ??= got;
  version = wanted;
  byId("case").hidden = byId("actions").hidden = false;
  byId("welcome").hidden = true;
  byId("versions").hidden = !answer.has_correction;
  byId("save-record").hidden = !answer.corrected_record;
  press(byId("versions"), "version", version);
  const notes = ["This is the capture against the record with the fix made. The ticket’s own record is unchanged."];
  const corrected = { ...got.case, name: `${got.case.name}, as corrected`, causes: answer.case.causes, notes };
  details.show(version === "saved" ? got.case : corrected);
  viewer.show(got.case);
  core.show(url);
  learn.show(id, answer.is_unknown_app);
  reply.show(answer.case.replies);
  say("");
}

/** @type {(coming: Dropped[] | Promise<Dropped[]>, fields?: Record<string, string | number>) => void} */
function change(coming, fields) {
  const step = async () => {
    const dropped = await coming;
    if (dropped.length === 0 && !fields) return;
    say("Reading the files…", true);
    const anew = () => post("tickets", dropped, { learned: learn.settings(), ...fields });
    // A server that has restarted knows nothing of the last ticket, and the new files need nothing of it.
    const orAnew = (/** @type {unknown} */ error) => (error instanceof Forgotten && dropped.length > 0 ? anew() : Promise.reject(error));
    /** @type {Ticket} */
    const next = await (ticket ? post("tickets", dropped, { after: ticket.id, ...fields }).catch(orAnew) : anew());
    showTicket(next);
    if (!next.needs && !next.error) showAnswer("saved").catch(fail);
  };
  changes = changes.then(step).catch(fail);
}

function startAgain() {
  changes = changes.then(() => {
    // It is forgotten in the end even if this fails.
    if (ticket) ask(`tickets/${ticket.id}`, { method: "DELETE" }).catch(() => {});
    showTicket(undefined);
    byId("choose").focus();
  });
}

/** @returns {Promise<Dropped[]>} */
async function sample() {
  const record = await (await ask("sample/record.json")).json();
  record.id = "simulated ticket";
  record.boh_lines.line2_angle += SAMPLE_TURN_DEG;
  return [
    { name: "simulated.json", blob: new Blob([JSON.stringify(record)]) },
    { name: "simulated.png", blob: await (await ask("sample/field.png")).blob() },
  ];
}

async function copyReply() {
  if (answer) say((await reply.copy()) ? "The reply is copied." : "The reply is selected. Copy it with Ctrl-C.");
}

function saveRecord() {
  save("corrected-record.json", answer?.corrected_record ?? "");
  say("It has only the fields that affect the picture. Copy the changed values; do not import it over the original.");
}

async function saveBundle() {
  say("Making the bundle…", true);
  save("bundle.zip", await (await ask(`tickets/${ticket?.id}/saved/bundle.zip`)).blob());
  say("Text that is burned into the images is still in the bundle, so look before you share it.");
}

/** @param {Version} wanted */
const switchTo = (wanted) => void (answer?.has_correction && showAnswer(wanted).catch(fail));

accept(document.documentElement, "choose", "chooser", change);
acceptTyped("typed", change);
onClick("sample", () => change(sample(), { is_sample: 1 }));
onClick("new", startAgain);
onClick("copy-reply", copyReply);
onClick("save-record", saveRecord);
onClick("save-bundle", () => saveBundle().catch(fail));
for (const button of byId("versions").querySelectorAll("button")) {
  button.addEventListener("click", () => switchTo(/** @type {Version} */ (button.dataset.version)));
}
bindKeys({
  Ticket: [
    { keys: { o: () => byId("choose").click() }, help: "Add files" },
    { keys: { c: copyReply }, help: "Copy the reply" },
    { keys: { r: () => switchTo(version === "saved" ? "corrected" : "saved") }, help: "The record as saved, or as corrected" },
    { keys: { d: () => byId("core").focus() }, help: "Go to the core in 3D" },
    { keys: { "?": () => byId("help-open").click() }, help: "This help; Esc closes it" },
  ],
  "On the core in 3D": core.keys,
  ...viewerKeys(viewer, details),
});
// A token has become a cookie by now, and must not stay in the address to be copied with it.
history.replaceState(null, "", location.pathname);
showTicket(undefined);
