// The list of a ticket's files, where the user changes what each is used as, and picks a row of an export.

/** @import { Role, Ticket } from "./server.js" */

/** @type {import("../report/dom.js").Dom} */
const { el, fill, byId, onClick } = Reflect.get(window, "reportDom");

/** @type {Record<Role, string>} */
const LABELS = {
  record: "Record",
  settings: "Settings",
  capture: "Capture",
  hub: "Hub screenshot",
  texture: "Rock texture",
  chart: "Hub’s chart",
  unused: "Not used",
};
/** With more files than this, the idle ones are folded away. */
const MOST_LISTED = 7;

/** @param {(fields: {row: number} | {file: number, role: string}) => void} change */
export function createFiles(change) {
  const rows = /** @type {HTMLSelectElement} */ (byId("rows"));
  /** @type {Ticket["files"]} */
  let files = [];
  /** @param {Role} role */
  const holder = (role) => files.findIndex((file) => file.role === role);

  /** @type {(file: Ticket["files"][number], index: number) => HTMLElement} */
  function item({ name, role, uses, note }, index) {
    const options = [...uses, /** @type {const} */ ("unused")].map((use) => el("option", { value: use }, [LABELS[use]]));
    const select = el("select", { id: `use-${index}`, "aria-label": `Use of ${name}`, disabled: uses.length ? null : "" }, options);
    select.value = role;
    select.addEventListener("change", () => change({ file: index, role: select.value }));
    return el("li", { "data-role": role }, [el("span", {}, [name]), select, note && el("p", { class: "muted" }, [`It ${note}.`])]);
  }

  /** @param {Ticket | undefined} ticket */
  function show(ticket) {
    const focused = document.activeElement?.id;
    files = ticket?.files ?? [];
    const items = files.map(item);
    const hasRows = (ticket?.rows.length ?? 0) > 1;
    /** @param {Role} role */
    const isIdle = (role) => role === "unused" || (role === "record" && hasRows);
    const folded = items.filter((_, index) => files.length > MOST_LISTED && isIdle(files[index].role));
    fill(byId("files"), items.filter((each) => !folded.includes(each)));
    fill(byId("unused"), [el("summary", {}, [`${folded.length} more`]), el("ul", {}, folded)]);
    byId("unused").hidden = folded.length === 0;
    fill(rows, (ticket?.rows ?? []).map((name, row) => el("option", { value: name }, [[name, ticket?.places[row]].filter(Boolean).join(" · ")])));
    rows.selectedIndex = ticket?.row ?? -1;
    byId("rows-label").hidden = !hasRows;
    byId("swap").hidden = holder("capture") < 0 || holder("hub") < 0;
    if (focused?.startsWith("use-")) document.getElementById(focused)?.focus();
  }

  rows.addEventListener("change", () => change({ row: rows.selectedIndex }));
  onClick("swap", () => change({ file: holder("capture"), role: "hub" }));
  return { show };
}
