// Reads data.js, joins the parts of the page, and keeps the selected case in the URL.
"use strict";

/** @import { Case, Report } from "./model.js" */

(() => {
  /** @type {import("./dom.js").Dom} */
  const { el, fill, byId, onClick } = Reflect.get(window, "reportDom");
  /** @type {import("./model.js").Model} */
  const model = Reflect.get(window, "reportModel");
  /** @type {import("./list.js").CreateList} */
  const createList = Reflect.get(window, "createList");
  /** @type {import("./bless.js").CreateBless} */
  const createBless = Reflect.get(window, "createBless");
  /** @type {import("./details.js").CreateDetails} */
  const createDetails = Reflect.get(window, "createDetails");
  /** @type {import("./viewer.js").CreateViewer} */
  const createViewer = Reflect.get(window, "createViewer");
  /** @type {import("./keys.js").BindKeys} */
  const bindKeys = Reflect.get(window, "bindKeys");
  /** @type {import("./keys.js").ViewerKeys} */
  const viewerKeys = Reflect.get(window, "viewerKeys");
  /** @type {Report | undefined} */
  const report = Reflect.get(window, "BORESIGHT_REPORT");

  // Browsers limit how often a page may change its URL, and a held key would reach that limit.
  const HASH_DELAY_MS = 100;

  const cases = model.failuresFirst(report?.cases ?? []);
  const hashes = hashCases();
  /** @type {Case | undefined} */
  let selected;
  let hashTimer = 0;

  /** @param {Case} item */
  const hashOf = (item) => hashes.get(item) ?? "";
  const viewer = createViewer();
  const details = createDetails(viewer.zoomToMark);
  const bless = createBless(cases, report?.bless_prefix ?? "boresight bless", () => list.draw());
  const list = createList(cases, { select, hashOf, isTicked: bless.has, toggleTick: bless.toggle });

  /** `#case=<name>`, with `&n=2` and so on where cases under different paths share a name. */
  function hashCases() {
    /** @type {Map<string, number>} */
    const seen = new Map();
    return new Map(
      cases.map((item) => {
        const n = (seen.get(item.name) ?? 0) + 1;
        seen.set(item.name, n);
        return [item, `#${new URLSearchParams({ case: item.name })}${n > 1 ? `&n=${n}` : ""}`];
      }),
    );
  }

  function caseInHash() {
    const hash = `#${new URLSearchParams(location.hash.slice(1))}`;
    return cases.find((item) => hashOf(item) === hash);
  }

  /** @param {Case | undefined} item */
  function select(item) {
    list.reveal(item);
    byId("case").hidden = !item;
    byId("no-case").hidden = Boolean(item);
    if (item === selected) return;
    selected = item;
    window.clearTimeout(hashTimer);
    if (item) {
      details.show(item);
      hashTimer = window.setTimeout(() => history.replaceState(null, "", hashOf(item)), HASH_DELAY_MS);
    }
    viewer.show(item);
  }

  function showRun() {
    const failed = cases.filter((item) => !item.passed).length;
    const total = model.count(cases.length, "case");
    const totals = failed ? `${model.whole(failed)} of ${total} failed` : cases.length ? `${total} passed` : "No cases";
    document.title = `${totals} · Boresight`;
    byId("totals").textContent = totals;
    byId("totals").classList.add(failed || cases.length === 0 ? "bad" : "good");
    byId("run").textContent = [report?.command, report?.adapter, report?.tool].filter(Boolean).join(" · ");

    const orphans = report?.orphans ?? [];
    fill(byId("run-notes"), [
      ...[...(report?.hints ?? []), ...(report?.bugs ?? []).map((bug) => bug.summary)].map((hint) => el("p", { class: "hint" }, [hint])),
      orphans.length > 0 &&
        el("details", { id: "orphans" }, [
          el("summary", {}, [`${model.count(orphans.length, "golden")} with no case`]),
          el("ul", {}, orphans.map((path) => el("li", {}, [el("code", {}, [path])]))),
        ]),
    ]);
    byId("run-notes").hidden = !byId("run-notes").hasChildNodes();

    const reason = report
      ? "This run had no cases."
      : "data.js did not load. Keep the report’s folder whole, and unpack it first if it is in an archive.";
    byId("no-case").textContent = cases.length ? "No case matches the filter and search." : reason;
  }

  function toggleTheme() {
    const root = document.documentElement;
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
  }

  function leaveSearch() {
    byId("search").blur();
    list.focus();
  }

  bindKeys({
    Cases: [
      { keys: { j: () => list.step(1), k: () => list.step(-1) }, help: "Next, previous case" },
      {
        keys: { ArrowDown: () => list.step(1), ArrowUp: () => list.step(-1) },
        within: "#cases *, #search",
        help: "The same, in the list or search",
      },
      { keys: { g: () => list.step(-Infinity), G: () => list.step(Infinity) }, help: "First, last case" },
      { keys: { "/": () => byId("search").focus() }, help: "Search" },
      { keys: { Enter: leaveSearch }, within: "#search", help: "Go from the search to the list" },
      { keys: { x: () => selected && bless.toggle(selected) }, help: "Tick the case for blessing" },
      { keys: { c: bless.copy }, help: "Copy the bless command" },
    ],
    ...viewerKeys(viewer, details),
    Page: [
      { keys: { t: toggleTheme }, help: "Light or dark" },
      { keys: { "?": () => byId("help-open").click() }, help: "This help; Esc closes it" },
    ],
  });
  onClick("theme", toggleTheme);
  onClick("tick-failed", () => bless.tick(list.shown().filter((item) => !item.passed)));
  window.addEventListener("hashchange", () => select(caseInHash() ?? selected));

  showRun();
  select(caseInHash() ?? cases[0]);
})();
