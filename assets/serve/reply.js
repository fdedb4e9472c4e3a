// The reply for the customer, in the browser's language until another is chosen.

/** @typedef {Partial<Record<string, string>>} Replies  By the code of each language. */

/** @type {import("../report/dom.js").Dom} */
const { el, fill, byId } = Reflect.get(window, "reportDom");

export function createReply() {
  const box = /** @type {HTMLTextAreaElement} */ (byId("reply"));
  const choice = /** @type {HTMLSelectElement} */ (byId("language"));
  /** @type {Replies} */
  let replies = {};
  let wanted = navigator.languages.flatMap((tag) => [tag, tag.split("-")[0]]);

  /** @param {Replies | undefined} next */
  function show(next) {
    replies = next ?? {};
    byId("reply-section").hidden = !next;
    const option = (/** @type {string} */ code) => el("option", { value: code }, [new Intl.DisplayNames([code], { type: "language" }).of(code) ?? code]);
    fill(choice, Object.keys(replies).map(option));
    box.lang = choice.value = wanted.find((code) => Object.hasOwn(replies, code)) ?? "en";
    box.value = replies[box.lang] ?? "";
  }

  /** A page that is not on loopback or HTTPS has no clipboard. The text is then selected, and this gives false. */
  async function copy() {
    try {
      await navigator.clipboard.writeText(box.value);
      return true;
    } catch {
      box.select();
      box.focus();
      return false;
    }
  }

  choice.addEventListener("change", () => {
    wanted = [choice.value];
    show(replies);
  });
  return { show, copy };
}
