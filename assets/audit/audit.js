// Joins the page's parts. The filters apply to the table and the stereonet alike, and the URL's hash names the open row.
"use strict";

/** @typedef {{ message: string, cases: string[], other_hits: number, other_rows: number }} AuditPattern */
/**
 * @typedef {object} AuditData
 * @property {Record<"structures" | "rows", Record<string, number>>} totals
 * @property {string[]} learned
 * @property {string[]} notes
 * @property {boolean} has_holes
 * @property {AuditPattern[]} patterns
 * @property {import("./table.js").Line[]} structures
 * @property {import("./row.js").AuditRow[]} rows
 */
/**
 * @typedef {object} AuditWindow
 * @property {AuditData} BORESIGHT_AUDIT
 * @property {import("./table.js").Table} auditTable
 * @property {import("./row.js").RowDialog} auditRow
 * @property {import("./stereonet.js").Stereonet} auditStereonet
 */

(() => {
  const { BORESIGHT_AUDIT: audit, auditTable, auditRow, auditStereonet } = /** @type {AuditWindow} */ (/** @type {unknown} */ (window));
  const { make, byId, codes } = auditTable;
  const canvas = /** @type {HTMLCanvasElement} */ (byId("stereonet"));
  const dialog = /** @type {HTMLDialogElement} */ (byId("row"));
  const status = /** @type {HTMLSelectElement} */ (byId("status"));
  const search = /** @type {HTMLInputElement} */ (byId("search"));

  const rows = new Map(audit.rows.map((row) => [row.case, row]));
  for (const structure of audit.structures) structure.hole = rows.get(structure.case)?.hole ?? null;
  const accounted = new Set(audit.structures.filter((it) => it.status !== "right").map((it) => it.case));
  const apart = audit.rows.filter((row) => row.corrections.some(({ of }) => of === "prof_man") || (row.status !== "right" && !accounted.has(row.case)));
  const lines = audit.structures.concat(apart.map((row) => ({ ...row, id: "(the row)", logged: {} })));
  let shown = lines;
  /** @type {AuditPattern | undefined} */
  let pattern;

  /** The structures of the row that is open.
   * @type {import("./table.js").Line[]} */
  let open = [];
  const drawNet = () => auditStereonet.draw(canvas, shown, audit.has_holes, open);

  function filter() {
    const cases = pattern && new Set(pattern.cases);
    const words = search.value.trim().toLowerCase();
    shown = lines.filter(
      (line) =>
        (!status.value || line.status === status.value) &&
        (!cases || cases.has(line.case)) &&
        (!words || `${line.case} ${line.hole ?? ""} ${codes(line)}`.toLowerCase().includes(words)),
    );
    auditTable.show(shown);
    drawNet();
  }

  /** @param {AuditPattern} own */
  function patternItem(own) {
    const others = make("span", { className: "muted" }, `Against ${own.other_hits} of the ${own.other_rows} others. Click to list them.`);
    const button = make("button", { ariaPressed: "false" }, make("strong", {}, own.message), others);
    button.onclick = () => {
      pattern = pattern === own ? undefined : own;
      byId("patterns").querySelectorAll("button").forEach((each) => (each.ariaPressed = String(each === button && pattern === own)));
      filter();
    };
    return make("li", {}, button);
  }

  function openNamedRow() {
    const row = audit.rows.find((each) => `#${encodeURIComponent(each.case)}` === location.hash);
    if (!row) return dialog.close();
    open = audit.structures.filter((structure) => structure.case === row.case);
    auditRow.fill(row, open);
    drawNet();
    if (!dialog.open) dialog.show();
  }

  const sum = (/** @type {Record<string, number>} */ counts) => counts.right + counts.wrong + counts.unproven;
  const counts = ["wrong", "unproven", "right"].flatMap((word) => [" ", make("strong", { className: word }, `${audit.totals.structures[word]} ${word}.`)]);
  byId("totals").append(`${sum(audit.totals.structures)} structures in ${sum(audit.totals.rows)} rows.`, ...counts);
  byId("notes").append(...audit.notes.map((note) => make("li", {}, `Note: ${note}.`)));
  byId("learned").append(...audit.learned.map((sentence) => make("li", {}, sentence)));
  byId("patterns").append(...(audit.patterns.length > 0 ? audit.patterns.map(patternItem) : [make("li", {}, "Nothing that chance does not explain.")]));
  byId("frame").textContent = audit.has_holes ? "Poles to planes. Equal area, lower hemisphere." : "Poles to planes, looking down the core. Equal area.";

  status.onchange = search.oninput = filter;
  matchMedia("(prefers-color-scheme: dark)").onchange = filter;
  canvas.onclick = (click) => {
    const structure = auditStereonet.under(click, canvas, shown);
    if (structure) location.hash = encodeURIComponent(structure.case);
  };
  byId("close").onclick = () => dialog.close();
  dialog.onclose = () => {
    history.replaceState(null, "", location.href.split("#")[0]);
    open = [];
    drawNet();
  };
  window.onkeydown = ({ key }) => void (key === "Escape" && dialog.close());
  window.onhashchange = openNamedRow;
  filter();
  openNamedRow();
})();
