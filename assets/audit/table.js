// The sortable table. It shows one page at a time, so that its size does not grow with the database.
"use strict";

/** @typedef {Record<string, number | null>} Values */
/** @typedef {{ code: string, message: string }} AuditCause */
/** @typedef {{ of: string, field: string | null, logged: unknown, should_be: unknown, unit: string }} Correction */
/**
 * A structure, or a row that is wrong or unproven apart from its structures.
 * @typedef {object} Line
 * @property {string} case
 * @property {string} id
 * @property {string} status
 * @property {string | null} hole
 * @property {Values} logged
 * @property {Values} [should_be]
 * @property {AuditCause[]} [causes]
 * @property {Correction[]} [corrections]
 * @property {[number, number] | null} [pole]
 * @property {[number, number]} [corrected_pole]
 * @property {{ pole_deg: number, depth_mm: number | null } | null} [tapping_bound]
 */
/** @typedef {{ title: string, key: (line: Line) => string | number, cell?: (line: Line) => (Node | string)[] }} Column */
/** @typedef {typeof auditTable} Table */

const auditTable = (() => {
  const PAGE_LINES = 100;
  const WORST_FIRST = ["wrong", "unproven", "right"];
  const COLLATOR = new Intl.Collator(undefined, { numeric: true });

  /**
   * Strings only ever become text nodes, so the report's data cannot become markup.
   * @template {keyof HTMLElementTagNameMap} K
   * @param {K} tag @param {Partial<HTMLElementTagNameMap[K]>} properties @param {(Node | string)[]} children
   */
  function make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
  const codes = (/** @type {Line} */ line) => [...new Set(line.causes?.map((cause) => cause.code))].join(", ");

  /** @type {(title: string, name: string, key: string, decimals: number) => Column} */
  function valueColumn(title, name, key, decimals) {
    const shown = (/** @type {Values | undefined} */ values) => values?.[key]?.toFixed(decimals) ?? "";
    return {
      title,
      key: (line) => line.logged[key] ?? line.should_be?.[key] ?? Number.MAX_VALUE,
      cell: (line) =>
        line.corrections?.some((correction) => correction.of === name)
          ? [make("del", {}, shown(line.logged)), " ", make("ins", {}, shown(line.should_be))]
          : [shown(line.logged)],
    };
  }

  /** @type {Column[]} */
  const COLUMNS = [
    { title: "Status", key: (line) => WORST_FIRST.indexOf(line.status), cell: (line) => [make("span", { className: line.status }, line.status)] },
    { title: "Row", key: (line) => line.case, cell: (line) => [make("a", { href: `#${encodeURIComponent(line.case)}` }, line.case)] },
    { title: "Structure", key: (line) => line.id },
    { title: "Hole", key: (line) => line.hole ?? "" },
    valueColumn("Depth (m)", "depth", "depth_m", 3),
    valueColumn("Alpha", "alpha", "alpha_deg", 1),
    valueColumn("Beta", "beta", "beta_deg", 1),
    valueColumn("Dip", "dip", "dip_deg", 1),
    valueColumn("Dip direction", "dip_direction", "dip_direction_deg", 1),
    { title: "Taps (± °)", key: (line) => line.tapping_bound?.pole_deg ?? Number.MAX_VALUE, cell: (line) => [line.tapping_bound?.pole_deg.toFixed(1) ?? ""] },
    { title: "Cause", key: codes },
  ];

  /** @type {{ lines: Line[], column: Column, sign: number, first: number }} */
  const state = { lines: [], column: COLUMNS[0], sign: 1, first: 0 };

  /** @param {number} first */
  function turnTo(first) {
    const { lines } = state;
    state.first = first;
    const page = lines.slice(first, first + PAGE_LINES);
    const cells = (/** @type {Line} */ line) => COLUMNS.map(({ key, cell }) => make("td", {}, ...(cell?.(line) ?? [String(key(line))])));
    byId("lines").replaceChildren(...page.map((line) => make("tr", {}, ...cells(line))));
    byId("range").textContent = lines.length > 0 ? `${first + 1} to ${first + page.length} of ${lines.length}` : "None match";
    byId("previous").toggleAttribute("disabled", first === 0);
    byId("next").toggleAttribute("disabled", first + PAGE_LINES >= lines.length);
  }

  /** @param {Line[]} lines */
  function show(lines) {
    const { column, sign } = state;
    const keyed = lines.map((line) => ({ line, key: column.key(line) }));
    keyed.sort(({ key: a }, { key: b }) => sign * (typeof a === "number" ? a - Number(b) : COLLATOR.compare(a, String(b))));
    state.lines = keyed.map(({ line }) => line);
    [...byId("columns").children].forEach((header, index) => {
      header.ariaSort = COLUMNS[index] !== column ? null : sign > 0 ? "ascending" : "descending";
    });
    turnTo(0);
  }

  /** @param {Column} column */
  function sortBy(column) {
    Object.assign(state, { column, sign: column === state.column ? -state.sign : 1 });
    show(state.lines);
  }

  byId("columns").append(...COLUMNS.map((column) => make("th", {}, make("button", { onclick: () => sortBy(column) }, column.title))));
  byId("previous").onclick = () => turnTo(state.first - PAGE_LINES);
  byId("next").onclick = () => turnTo(state.first + PAGE_LINES);
  return { make, byId, codes, show };
})();
Object.assign(window, { auditTable });
