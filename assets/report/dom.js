// Builds elements. Strings only ever become text nodes or attribute values, so report data cannot become markup.
//
// Browsers refuse ES modules on file://, so each script of this page is a classic one that publishes a single
// object on `window` and reads those of the scripts that index.html lists before it.
"use strict";

/** @typedef {Node | string | null | undefined | false} Child  Anything falsy is left out. */
/** @typedef {Record<string, string | number | boolean | null | undefined>} Attributes  Null ones are left out. */
/** @typedef {typeof reportDom} Dom */

const reportDom = (() => {
  /** @type {(node: Element, attributes: Attributes) => void} */
  function setAttributes(node, attributes) {
    for (const [name, value] of Object.entries(attributes)) {
      if (value == null) node.removeAttribute(name);
      else node.setAttribute(name, String(value));
    }
  }

  /** @type {(node: Element, children: Child[]) => void} */
  function fill(node, children) {
    node.replaceChildren();
    for (const child of children) if (child) node.append(child);
  }

  /**
   * @template {keyof HTMLElementTagNameMap} Tag
   * @param {Tag} tag
   * @param {Attributes} [attributes]
   * @param {Child[]} [children]
   */
  function el(tag, attributes = {}, children = []) {
    const node = document.createElement(tag);
    setAttributes(node, attributes);
    fill(node, children);
    return node;
  }

  /** @type {(tag: string, attributes?: Attributes, children?: Child[]) => SVGElement} */
  function svg(tag, attributes = {}, children = []) {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    setAttributes(node, attributes);
    fill(node, children);
    return node;
  }

  /** @param {string} id */
  function byId(id) {
    const node = document.getElementById(id);
    if (!node) throw new Error(`index.html has no #${id}`);
    return node;
  }

  /** Marks the one button of a group whose `data-<key>` is `value` as pressed.
   * @type {(group: HTMLElement, key: string, value: string | undefined) => void} */
  function press(group, key, value) {
    for (const button of group.querySelectorAll("button")) {
      button.setAttribute("aria-pressed", String(button.dataset[key] === value));
    }
  }

  /** @type {(id: string, action: () => void) => void} */
  const onClick = (id, action) => byId(id).addEventListener("click", () => action());

  return { el, svg, fill, setAttributes, byId, press, onClick };
})();

Object.assign(window, { reportDom });
