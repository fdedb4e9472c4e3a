// The case's heading, and the panel beside the images: error, causes, findings, goldens, each mark's offset, and notes.
"use strict";

/** @import { Case, Cause, ExtraMark, Golden, Mark, Measured, Screenshot, Tone } from "./model.js" */
/** @import { Child } from "./dom.js" */
/** @typedef {typeof createDetails} CreateDetails */

/** @param {(pairKey: string, mark: Mark | ExtraMark) => void} zoomToMark */
function createDetails(zoomToMark) {
  /** @type {import("./dom.js").Dom} */
  const { el, fill, byId } = Reflect.get(window, "reportDom");
  /** @type {import("./model.js").Model} */
  const model = Reflect.get(window, "reportModel");

  const panel = byId("details");
  /** @type {Map<string | null | undefined, Tone>} */
  const TONES = new Map([
    ["agree", "good"], ["agrees", "good"], ["matches", "good"],
    ["unproven", "warn"], ["too-plain", "warn"],
    ["hidden", "plain"], ["self", "plain"],
  ]);
  const FAULTS = new Map([
    ["record", "The record"],
    ["field", "Field’s image"],
    ["texture", "The texture"],
    ["hub", "Hub"],
    ["screenshot", "The screenshot"],
    ["settings", "The settings"],
    ["unknown", "Something unknown"],
    ["record-or-field", "The record or Field’s image"],
  ]);
  const ROCK = new Map([
    ["agrees", "agrees"],
    ["displaced", "is displaced"],
    ["different", "is other rock"],
    ["too-plain", "is too plain to measure"],
    ["self", "is the capture’s own, so its agreement proves nothing"],
  ]);

  /** @param {string | null | undefined} status */
  const badge = (status) => status && el("span", { class: `badge ${TONES.get(status) ?? "bad"}` }, [status]);

  /** Null where there is nothing to put under the title.
   * @type {(id: string, title: string, children: Child[]) => HTMLElement | null} */
  const section = (id, title, children) =>
    children.some(Boolean) ? el("section", { id }, [el("h3", {}, [title]), ...children]) : null;

  /** @param {string[] | null | undefined} lines */
  const bullets = (lines) => (lines?.length ? el("ul", {}, lines.map((line) => el("li", {}, [line]))) : null);

  /** @param {[string, Child][]} entries */
  function facts(entries) {
    const known = entries.filter(([, value]) => value);
    const cells = known.flatMap(([term, value]) => [el("dt", {}, [term]), el("dd", {}, [value])]);
    return cells.length ? el("dl", {}, cells) : null;
  }

  /** @param {number | null | undefined} value */
  const pixels = (value) => (value == null ? null : `${model.fixed(value, 2)} px`);

  /** @param {Cause} cause */
  function causeCard(cause) {
    return el("div", { class: "card cause", "data-code": cause.code }, [
      el("div", { class: "row" }, [
        el("code", {}, [cause.code]),
        cause.side && el("span", { class: "muted" }, [FAULTS.get(cause.side) ?? cause.side]),
      ]),
      cause.message && el("p", {}, [cause.message]),
      facts([
        ["Fix", cause.fix],
        ["Before", pixels(cause.before_px)],
        ["After", pixels(cause.after_px)],
        ["Cost", bullets(cause.cost)],
      ]),
    ]);
  }

  /** Causes of one rank make one explanation together.
   * @param {Cause[]} causes */
  function explanations(causes) {
    const ranks = [...new Set(causes.map((cause) => cause.rank ?? 1))].sort((a, b) => a - b);
    return ranks.map((rank, index) => {
      const group = causes.filter((cause) => (cause.rank ?? 1) === rank);
      const title = index === 0 ? "Best explanation" : "Fits equally well";
      return el("div", { "data-rank": rank }, [
        causes.length > 1 && el("h4", {}, [group.length > 1 ? `${title}: these ${group.length} together` : title]),
        ...group.map(causeCard),
      ]);
    });
  }

  /** @param {Golden} golden */
  function goldenCard(golden) {
    const differs = golden.status !== "matches";
    return el("div", { class: "card", "data-view": golden.view }, [
      el("div", { class: "row" }, [el("code", {}, [golden.view]), badge(golden.status)]),
      golden.change && el("p", {}, [el("b", {}, [golden.change])]),
      golden.message && el("p", {}, [golden.message]),
      facts([
        ["Failed", differs && golden.failed_pixels != null && model.count(golden.failed_pixels, "pixel")],
        ["Worst", golden.max_difference != null && model.count(golden.max_difference, "level")],
        ["File", golden.path && el("code", {}, [golden.path])],
      ]),
    ]);
  }

  /** @param {HTMLElement} row */
  function highlight(row) {
    panel.querySelector("tr[aria-current]")?.removeAttribute("aria-current");
    row.setAttribute("aria-current", "true");
  }

  /**
   * @param {Mark & ExtraMark} mark
   * @param {string | null | undefined} status
   * @param {string | undefined} pairKey Absent where the report has no image to zoom into.
   */
  function markRow(mark, status, pairKey) {
    const swatch = el("span", { class: "swatch" });
    swatch.style.background = model.colorOf(mark);
    const name = [swatch, model.nameOf(mark) ?? "not in the record"];
    const zooms = pairKey && model.centreOf(mark);
    const row = el("tr", { "data-mark": mark.id, "data-status": status, class: zooms ? "zooms" : null }, [
      el("th", { scope: "row" }, zooms ? [el("button", { type: "button", title: "Zoom to this mark" }, name)] : name),
      el("td", {}, [badge(status)]),
      el("td", {}, [model.offsetOf(mark)]),
      el("td", {}, [model.fixed(mark.offset_mm, 2)]),
      el("td", {}, [model.fixed(mark.offset_deg, 1)]),
    ]);
    if (zooms) {
      row.addEventListener("click", () => {
        highlight(row);
        zoomToMark(pairKey, mark);
      });
    }
    return row;
  }

  /** @type {(measured: Measured, pairKey: string | undefined) => Child[]} */
  function measurements(measured, pairKey) {
    const rows = [
      ...(measured.extra_marks ?? []).map((mark) => markRow(mark, "extra", pairKey)),
      ...model.marksOf(measured).map((mark) => markRow(mark, mark.status, pairKey)),
    ];
    const head = ["Mark", "Status", "px", "mm", "deg"].map((title) => el("th", { scope: "col" }, [title]));
    const { status, worst_px } = measured.rock ?? {};
    const worst = worst_px == null ? "" : ` (worst ${pixels(worst_px)})`;
    return [
      rows.length > 0 && el("table", {}, [el("thead", {}, [el("tr", {}, head)]), el("tbody", {}, rows)]),
      status && el("p", { class: "rock muted" }, [`The rock ${ROCK.get(status) ?? status}${worst}.`]),
    ];
  }

  /** @param {Screenshot["camera"]} camera */
  function cameraText(camera) {
    if (!camera) return null;
    const [yaw, pitch, roll] = [camera.yaw_deg, camera.pitch_deg, camera.roll_deg].map((deg) => model.fixed(deg, 1));
    return `yaw ${yaw}°, pitch ${pitch}°, roll ${roll}°, at ${model.fixed(camera.distance_m, 2)} m`;
  }

  /** @param {Case} item */
  function show(item) {
    const { label, tone } = model.statusOf(item);
    byId("case-status").className = `badge ${tone}`;
    byId("case-status").textContent = label;
    byId("case-name").textContent = item.name;
    byId("case-summary").textContent = item.summary ?? "";
    const pairs = model.pairsOf(item);
    /** @param {string} key */
    const offered = (key) => pairs.find((pair) => pair.key === key)?.key;
    const causes = item.causes ?? [];
    const blamed = model.faultsOf(item).map((side) => FAULTS.get(side) ?? side).join("; ");
    fill(panel, [
      section("error", "Error", [item.error && el("pre", {}, [item.error])]),
      blamed && el("p", { id: "fault" }, ["At fault: ", el("b", {}, [blamed])]),
      section("findings", "Findings", [bullets(item.findings)]),
      section("causes", causes.length > 1 ? "Causes" : "Cause", explanations(causes)),
      section("goldens", "Goldens", (item.goldens ?? []).map(goldenCard)),
      section("not-proved", "Not proved", [bullets(item.not_proved)]),
      section("notes", "Notes", [bullets(item.notes)]),
      section("marks", "Capture against the render", measurements(item, offered("capture"))),
      section("hub-marks", "Hub against the render", measurements(item.hub ?? {}, offered("hub"))),
      section("facts", "Case", [
        facts([
          ["Verdict", !item.difference && badge(item.verdict)],
          ["Expected", item.expected],
          ["Hub", badge(item.hub?.verdict)],
          ["Hub’s view", item.hub?.view],
          ["Hub’s camera", cameraText(item.hub?.camera)],
          ["Tolerance", pixels(item.tolerance_px)],
          ["Size", item.size && `${item.size.join(" × ")} px`],
          ["Similarity", item.similarity != null && `${model.fixed(item.similarity, 3)} (information only)`],
          ["Path", item.path && el("code", {}, [item.path])],
        ]),
      ]),
    ]);
    panel.scrollTop = 0;
  }

  /** Zooms to the next or previous mark, keeping to Hub's table while Hub's pair is on show.
   * @type {(direction: 1 | -1, pairKey: string | undefined) => void} */
  function stepMark(direction, pairKey) {
    /** @type {NodeListOf<HTMLElement>} */
    const found = panel.querySelectorAll(`#${pairKey === "hub" ? "hub-marks" : "marks"} tr.zooms`);
    const rows = [...found];
    const current = rows.findIndex((row) => row.hasAttribute("aria-current"));
    const row = rows.at(current < 0 ? Math.min(direction, 0) : (current + direction) % rows.length);
    row?.scrollIntoView({ block: "nearest" });
    row?.click();
  }

  return { show, stepMark };
}

Object.assign(window, { createDetails });
