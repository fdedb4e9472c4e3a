// The list of cases with its filter and search. Only the rows in view exist, so its cost does not grow with the run.
"use strict";

/** @import { Case } from "./model.js" */
/**
 * @typedef {object} ListHost
 * @property {(item: Case | undefined) => void} select
 * @property {(item: Case) => string} hashOf
 * @property {(item: Case) => boolean} isTicked
 * @property {(item: Case) => void} toggleTick
 */
/** @typedef {typeof createList} CreateList */

/**
 * @param {Case[]} cases In display order.
 * @param {ListHost} host
 */
function createList(cases, host) {
  /** @type {import("./dom.js").Dom} */
  const { el, fill, setAttributes, byId, press } = Reflect.get(window, "reportDom");
  /** @type {import("./model.js").Model} */
  const model = Reflect.get(window, "reportModel");

  const ROW_HEIGHT_PX = 52;
  const SPARE_ROWS = 6;
  const scroller = byId("list-scroll");
  const list = byId("cases");
  const search = /** @type {HTMLInputElement} */ (byId("search"));
  const texts = cases.map(model.searchText);
  /** @type {Map<Case, {node: HTMLElement, link: HTMLElement, box: HTMLInputElement}>} */
  const rows = new Map();
  let filter = model.filters[0];
  let shown = cases;
  /** @type {Case | undefined} */
  let selected;

  const selectedIndex = () => (selected ? shown.indexOf(selected) : -1);

  /** @param {Case} item */
  function createRow(item) {
    const { label, tone } = model.statusOf(item);
    const box = el("input", { type: "checkbox", "aria-label": `Bless ${item.name}` });
    box.disabled = !item.bless_argument;
    box.addEventListener("change", () => host.toggleTick(item));
    const link = el("a", { href: host.hashOf(item), title: item.name }, [
      el("span", { class: "name" }, [item.name]),
      el("span", { class: `badge ${tone}` }, [label]),
      el("span", { class: "summary muted" }, [item.summary ?? item.error]),
    ]);
    link.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      host.select(item);
    });
    const node = el("li", { "data-name": item.name, "data-verdict": item.verdict, "data-passed": item.passed });
    fill(node, [box, link]);
    node.style.height = `${ROW_HEIGHT_PX}px`;
    return { node, link, box };
  }

  /** Rows that stay are never moved or rebuilt, since either would drop the keyboard focus. */
  function draw() {
    const first = Math.floor(scroller.scrollTop / ROW_HEIGHT_PX) - SPARE_ROWS;
    const last = Math.ceil((scroller.scrollTop + scroller.clientHeight) / ROW_HEIGHT_PX) + SPARE_ROWS;
    /** @type {Map<Case, number>} */
    const wanted = new Map();
    shown.forEach((item, index) => {
      if ((index >= first && index <= last) || item === selected) wanted.set(item, index);
    });
    for (const [item, row] of rows) {
      if (wanted.has(item)) continue;
      row.node.remove();
      rows.delete(item);
    }
    let next = list.firstElementChild;
    for (const [item, index] of wanted) {
      const row = rows.get(item) ?? createRow(item);
      rows.set(item, row);
      if (row.node === next) next = next.nextElementSibling;
      else list.insertBefore(row.node, next);
      row.node.style.top = `${index * ROW_HEIGHT_PX}px`;
      setAttributes(row.node, { "aria-posinset": index + 1, "aria-setsize": shown.length });
      setAttributes(row.link, { "aria-current": item === selected || null });
      row.link.tabIndex = row.box.tabIndex = item === selected ? 0 : -1;
      row.box.checked = host.isTicked(item);
    }
  }

  function narrow() {
    const words = search.value.toLowerCase().split(/\s+/);
    shown = cases.filter((item, index) => filter.test(item) && words.every((word) => texts[index].includes(word)));
    list.style.height = `${shown.length * ROW_HEIGHT_PX}px`;
    press(byId("filters"), "filter", filter.key);
    const total = model.count(cases.length, "case");
    byId("shown").textContent = shown.length === cases.length ? total : `${model.whole(shown.length)} of ${total}`;
  }

  function onQuery() {
    narrow();
    scroller.scrollTop = 0;
    host.select(shown[Math.max(selectedIndex(), 0)]);
  }

  /** Highlights a case and scrolls to it, dropping a filter or search that hides it.
   * @param {Case | undefined} item */
  function reveal(item) {
    const hadFocus = list.contains(document.activeElement);
    selected = item;
    if (item && selectedIndex() < 0) {
      filter = model.filters[0];
      search.value = "";
      narrow();
    }
    const top = selectedIndex() * ROW_HEIGHT_PX;
    scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, top + ROW_HEIGHT_PX - scroller.clientHeight));
    draw();
    if (hadFocus) focus();
  }

  function focus() {
    if (selected) rows.get(selected)?.link.focus({ preventScroll: true });
  }

  /** Selects the case `rowCount` rows on, stopping at either end.
   * @param {number} rowCount */
  function step(rowCount) {
    host.select(shown[Math.max(0, Math.min(shown.length - 1, selectedIndex() + rowCount))]);
  }

  const buttons = model.filters.map((choice) => {
    const total = cases.filter(choice.test).length;
    if (total === 0 && choice !== filter) return null;
    const button = el("button", { type: "button", "data-filter": choice.key }, [
      `${choice.label} `,
      el("b", {}, [model.whole(total)]),
    ]);
    button.addEventListener("click", () => {
      filter = choice;
      onQuery();
    });
    return button;
  });
  fill(byId("filters"), buttons);
  search.addEventListener("input", onQuery);
  scroller.addEventListener("scroll", draw, { passive: true });
  new ResizeObserver(draw).observe(scroller);
  narrow();

  return { draw, reveal, focus, step, shown: () => shown };
}

Object.assign(window, { createList });
