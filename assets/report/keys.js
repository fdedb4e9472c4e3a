// Runs keyboard shortcuts and writes the help from the same table, so that the two cannot drift apart.
"use strict";

/**
 * @typedef {object} Shortcut
 * @property {Record<string, () => void>} keys Actions by `KeyboardEvent.key`.
 * @property {string} help
 * @property {string} [within] A selector that the focused element must match, for keys that mean more than one thing.
 */
/** @typedef {typeof bindKeys} BindKeys */

/** @param {Record<string, Shortcut[]>} groups By their title in the help. */
function bindKeys(groups) {
  /** @type {import("./dom.js").Dom} */
  const { el, fill, byId, onClick } = Reflect.get(window, "reportDom");

  const KEY_CAPS = new Map([["ArrowUp", "↑"], ["ArrowDown", "↓"], ["ArrowLeft", "←"], ["ArrowRight", "→"]]);
  const help = /** @type {HTMLDialogElement} */ (byId("help"));
  const shortcuts = Object.values(groups).flat();

  /** @param {Shortcut} shortcut */
  const describe = (shortcut) => [
    el("dt", {}, Object.keys(shortcut.keys).map((key) => el("kbd", {}, [KEY_CAPS.get(key) ?? key]))),
    el("dd", {}, [shortcut.help]),
  ];
  fill(
    byId("help-keys"),
    Object.entries(groups).map(([title, group]) =>
      el("section", {}, [el("h3", {}, [title]), el("dl", {}, group.flatMap(describe))]),
    ),
  );
  onClick("help-open", () => help.showModal());
  onClick("help-close", () => help.close());

  document.addEventListener("keydown", (event) => {
    // Some layouts need AltGr, which Windows reports as Ctrl+Alt, to type the brackets.
    const modified = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
    if (modified || event.isComposing || help.open || !(event.target instanceof Element)) return;
    const target = event.target;
    const typing = target.matches("#search");
    const key = event.key === "=" ? "+" : event.key;
    const shortcut = shortcuts.find(
      ({ keys, within }) => Object.hasOwn(keys, key) && (within ? target.matches(within) : !typing),
    );
    if (!shortcut) return;
    event.preventDefault();
    shortcut.keys[key]();
  });
}

Object.assign(window, { bindKeys });
