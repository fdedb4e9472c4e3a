// One row in a dialog: what is wrong with it, what to change, and its pictures.
"use strict";

/**
 * @typedef {object} AuditRow
 * @property {string} case
 * @property {string} status
 * @property {string | null} hole
 * @property {import("./table.js").AuditCause[]} causes
 * @property {import("./table.js").Correction[]} corrections
 * @property {Record<string, string>} files
 */
/** @typedef {typeof auditRow} RowDialog */

const auditRow = (() => {
  const { make, byId } = /** @type {{ auditTable: import("./table.js").Table }} */ (/** @type {unknown} */ (window)).auditTable;
  const CAPTIONS = { capture: "Capture", render: "Record", diff: "Difference" };

  /** @param {import("./table.js").Correction} correction */
  function change({ of, field, logged, should_be: shouldBe, unit }) {
    const amount = (/** @type {unknown} */ value) => JSON.stringify(value) + (unit === "deg" ? "°" : ` ${unit}`);
    return make("li", {}, `${field ?? of}: `, make("del", {}, logged === null ? "" : amount(logged)), " ", make("ins", {}, amount(shouldBe)));
  }

  /** @param {string} url @param {string} caption */
  function picture(url, caption) {
    const label = make("figcaption", { className: "muted" }, caption);
    const image = make("img", { src: url, alt: caption });
    image.onerror = () => {
      image.remove();
      label.textContent = `${caption}: not found at ${url}`;
    };
    return make("figure", {}, label, make("a", { href: url, target: "_blank" }, image));
  }

  /** @param {AuditRow} row @param {import("./table.js").Line[]} structures */
  function fill(row, structures) {
    const said = new Set(row.causes.map((cause) => cause.message));
    const findings = structures.flatMap(({ id, status, causes = [], corrections = [], tapping_bound: bound }) => [
      make("h3", {}, `${id} is `, make("span", { className: status }, status)),
      ...(bound ? [make("p", { className: "muted" }, `Its taps fix its pole to ${bound.pole_deg.toFixed(1)}°${bound.depth_mm === null ? "" : `, and its depth to ${bound.depth_mm.toFixed(1)} mm`}.`)] : []),
      ...causes.filter((cause) => !said.has(cause.message)).map((cause) => make("p", {}, cause.message)),
      make("ul", {}, ...corrections.map(change)),
    ]);
    const drawn = Object.entries(CAPTIONS).flatMap(([role, caption]) => (row.files[role] ? [picture(row.files[role], caption)] : []));
    const pictures = drawn.length === 0 && row.files.original ? [picture(row.files.original, "Capture")] : drawn;
    const own = [...[...said].map((message) => make("p", {}, message)), make("ul", {}, ...row.corrections.map(change))];
    byId("row-name").textContent = row.hole ? `${row.case}, in ${row.hole}` : row.case;
    byId("row-body").replaceChildren(make("div", { className: "findings" }, ...own, ...findings), make("div", { className: "pictures" }, ...pictures));
  }

  return { fill };
})();
Object.assign(window, { auditRow });
