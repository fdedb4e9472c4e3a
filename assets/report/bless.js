// The command that blesses the ticked cases, or with none ticked, every case.
"use strict";

/** @import { Case } from "./model.js" */
/** @typedef {typeof createBless} CreateBless */

/**
 * @param {Case[]} cases In the order in which the command names them.
 * @param {string} prefix The command without its cases.
 * @param {() => void} onChange
 */
function createBless(cases, prefix, onChange) {
  /** @type {import("./dom.js").Dom} */
  const { byId, onClick } = Reflect.get(window, "reportDom");
  /** @type {import("./model.js").Model} */
  const model = Reflect.get(window, "reportModel");

  const field = /** @type {HTMLTextAreaElement} */ (byId("bless-command"));
  /** @type {Set<Case>} */
  const ticked = new Set();

  const command = () => [prefix, ...cases.filter((item) => ticked.has(item)).map((item) => item.bless_argument)].join(" ");

  function draw() {
    const refused = [...ticked].filter((item) => !model.meetsExpectation(item)).length;
    field.value = command();
    byId("bless-count").textContent = ticked.size ? `Bless ${model.count(ticked.size, "case")}` : "Bless all";
    byId("bless-warning").hidden = refused === 0;
    byId("bless-warning").textContent =
      `Without --force, bless will refuse ${model.count(refused, "case")} whose verdict is not the expected one.`;
    byId("copied").textContent = "";
    onChange();
  }

  /** @param {Case[]} items */
  function tick(items) {
    for (const item of items) if (item.bless_argument) ticked.add(item);
    draw();
  }

  /** @param {Case} item */
  function toggle(item) {
    if (ticked.delete(item)) draw();
    else tick([item]);
  }

  async function copy() {
    try {
      await navigator.clipboard.writeText(command());
      byId("copied").textContent = "Copied";
    } catch {
      // Plain HTTP has no clipboard API, and a sandboxed frame may be denied it.
      field.focus();
      field.select();
      byId("copied").textContent = "Press Ctrl+C or ⌘C";
    }
  }

  byId("bless").hidden = !cases.some((item) => item.bless_argument);
  field.value = command();
  onClick("copy", copy);
  onClick("tick-none", () => {
    ticked.clear();
    draw();
  });

  return { tick, toggle, copy, has: (/** @type {Case} */ item) => ticked.has(item) };
}

Object.assign(window, { createBless });
