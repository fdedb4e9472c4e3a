// The shape of data.js, and what follows from it: status, order, filters, image pairs and number formats.
"use strict";

/** @typedef {[number, number]} Point  Image pixels, with pixel centres at +0.5. */
/**
 * @typedef {object} Mark
 * @property {string?} [id]
 * @property {string?} [color]
 * @property {"agrees" | "off" | "missing" | "hidden" | null} [status]
 * @property {number?} [offset_px]
 * @property {number?} [uncertainty_px]
 * @property {number?} [offset_mm]
 * @property {number?} [offset_deg]
 * @property {Point?} [at] Where the render has it.
 * @property {Point?} [seen_at] Where the capture, or Hub's screenshot, has it.
 */
/** @typedef {{color?: string | null, bounds?: [number, number, number, number] | null}} ExtraMark */
/**
 * @typedef {object} Measured  One image held against the render.
 * @property {string?} [verdict]
 * @property {Point?} [size]
 * @property {Mark[]?} [marks]
 * @property {ExtraMark[]?} [extra_marks]
 * @property {{status?: string | null, worst_px?: number | null}?} [rock]
 */
/**
 * @typedef {object} Screenshot  What is known of Hub's picture beyond its marks.
 * @property {string?} [view]
 * @property {{yaw_deg: number, pitch_deg: number, roll_deg: number, distance_m: number}?} [camera]
 */
/**
 * @typedef {object} Cause
 * @property {string?} [code]
 * @property {number?} [rank] 1 is the best explanation; a higher rank is an alternative that fits equally.
 * @property {string?} [side]
 * @property {string?} [message]
 * @property {string?} [fix]
 * @property {number?} [before_px]
 * @property {number?} [after_px]
 * @property {string[]?} [cost]
 */
/** @typedef {Record<string, string | null | undefined>} Files  Relative URLs of PNG images. */
/**
 * @typedef {object} Golden
 * @property {string?} [view]
 * @property {string?} [path]
 * @property {string?} [status]
 * @property {string?} [message]
 * @property {string?} [change] What changed, by its marks.
 * @property {number?} [failed_pixels]
 * @property {number?} [max_difference]
 * @property {Files?} [files]
 */
/**
 * @typedef {object} Outcome
 * @property {string} name
 * @property {"agree" | "disagree" | "unproven" | "error"} verdict
 * @property {boolean} passed
 * @property {string?} [expected]
 * @property {string?} [difference] Only in a report of `diff`, which gives no verdict.
 * @property {string?} [path]
 * @property {string?} [bless_argument] Already quoted for the shell.
 * @property {string?} [summary]
 * @property {string?} [error]
 * @property {number?} [tolerance_px]
 * @property {number?} [similarity]
 * @property {string[]?} [faults] The sides at fault, in order.
 * @property {string?} [fault] All that an older report has.
 * @property {string[]?} [findings]
 * @property {string[]?} [not_proved]
 * @property {string[]?} [notes]
 * @property {string[]?} [doubtful_values]
 * @property {(Measured & Screenshot)?} [hub]
 * @property {Cause[]?} [causes]
 * @property {Golden[]?} [goldens]
 * @property {Files?} [files]
 */
/** @typedef {Outcome & Measured} Case */
/**
 * @typedef {object} Report
 * @property {number?} [schema]
 * @property {string?} [tool]
 * @property {string?} [command]
 * @property {string?} [adapter]
 * @property {string[]?} [hints]
 * @property {{summary: string}[]?} [bugs]
 * @property {string[]?} [orphans]
 * @property {string?} [bless_prefix]
 * @property {Case[]?} [cases]
 */
/** @typedef {{label: string, url: string | null}} Picture */
/**
 * @typedef {object} Pair
 * @property {string} key "capture", "hub" or "golden-<index>".
 * @property {string} label
 * @property {Picture} reference
 * @property {Picture} render
 * @property {Picture} heat
 * @property {Measured} measured Empty for a golden, on which no marks are measured.
 * @property {boolean} differs
 */
/** @typedef {"good" | "bad" | "warn" | "plain"} Tone */
/** @typedef {{key: string, label: string, test: (item: Case) => boolean}} Filter */
/** @typedef {typeof reportModel} Model */

const reportModel = (() => {
  /** @param {Case} item */
  const meetsExpectation = (item) => item.verdict === (item.expected ?? "agree");
  /** @param {Golden} golden */
  const goldenFails = (golden) => golden.status != null && golden.status !== "matches";
  /** @param {Case} item */
  const faultsOf = (item) => item.faults ?? (item.fault ? [item.fault] : []);

  /** Why a case passed or failed, in a word or two.
   * @type {(item: Case) => {label: string, tone: Tone}} */
  function statusOf(item) {
    if (item.difference) {
      const tone = item.passed ? "good" : item.difference === "loosened" ? "bad" : "warn";
      return { label: item.difference[0].toUpperCase() + item.difference.slice(1), tone };
    }
    if (item.passed && item.doubtful_values?.length && item.verdict === "agree") return { label: "Value in doubt", tone: "warn" };
    if (item.passed) return { label: item.verdict === "disagree" ? "Expected" : "Passed", tone: "good" };
    if (item.verdict === "error") return { label: "Error", tone: "bad" };
    if (item.verdict === "unproven") return { label: "Unproven", tone: "warn" };
    if (!meetsExpectation(item)) return { label: item.verdict === "agree" ? "Now agrees" : "Disagrees", tone: "bad" };
    return { label: item.goldens?.some(goldenFails) ? "Golden" : "Failed", tone: "bad" };
  }

  /** @type {Filter[]} */
  const filters = [
    { key: "all", label: "All", test: () => true },
    { key: "failed", label: "Failed", test: (item) => !item.passed },
    { key: "passed", label: "Passed", test: (item) => item.passed },
    { key: "disagree", label: "Disagree", test: (item) => item.verdict === "disagree" },
    { key: "golden", label: "Golden", test: (item) => item.goldens?.some(goldenFails) ?? false },
    { key: "unproven", label: "Unproven", test: (item) => item.verdict === "unproven" && !item.difference },
    { key: "error", label: "Error", test: (item) => item.verdict === "error" },
  ];

  /** @param {Case[]} cases */
  const failuresFirst = (cases) => [...cases].sort((a, b) => Number(a.passed) - Number(b.passed));

  /** @param {Case} item */
  function searchText(item) {
    const causes = (item.causes ?? []).flatMap((cause) => [cause.code, cause.message]);
    return [item.name, item.path, item.summary, item.error, item.findings, item.notes, causes]
      .flat()
      .join("\n")
      .toLowerCase();
  }

  /** An address that leads to another host or scheme counts as no image.
   * @type {(label: string, url: string | null | undefined) => Picture} */
  function picture(label, url) {
    if (!url || !URL.canParse(url, location.href)) return { label, url: null };
    const { protocol, host } = new URL(url, location.href);
    return { label, url: protocol === location.protocol && host === location.host ? url : null };
  }

  /** The pairs of which the report holds at least one image.
   * @type {(item: Case) => Pair[]} */
  function pairsOf(item) {
    const files = item.files ?? {};
    const goldens = item.goldens ?? [];
    const faults = faultsOf(item);
    const onlyHub = faults.length > 0 && faults.every((side) => side === "hub");
    /** @type {Pair[]} */
    const pairs = [
      {
        key: "capture",
        label: "Capture",
        reference: picture("Capture", files.capture),
        render: picture("Render", files.render),
        heat: picture("Heat map", files.diff),
        measured: item,
        differs: !meetsExpectation(item) && !onlyHub,
      },
      {
        key: "hub",
        label: "Hub",
        reference: picture("Hub", files.hub),
        render: picture("Render", files.hub_render),
        heat: picture("Heat map", files.hub_diff),
        measured: item.hub ?? {},
        differs: !meetsExpectation(item) && (faults.includes("hub") || item.hub?.verdict === "disagree"),
      },
      ...goldens.map((golden, index) => ({
        key: `golden-${index}`,
        label: goldens.length > 1 && golden.view ? `Golden: ${golden.view}` : "Golden",
        reference: picture("Golden", golden.files?.golden),
        render: picture("Render", golden.files?.render),
        heat: picture("Heat map", golden.files?.diff),
        measured: {},
        differs: goldenFails(golden),
      })),
    ];
    return pairs.filter((pair) => pair.reference.url || pair.render.url);
  }

  /** @type {Record<string, number>} */
  const MARK_ORDER = { missing: 0, off: 1, agrees: 2, hidden: 3 };

  /** Marks at fault come first; otherwise the order is the record's.
   * @param {Measured} measured */
  function marksOf(measured) {
    /** @param {Mark} mark */
    const order = (mark) => MARK_ORDER[mark.status ?? "agrees"];
    return [...(measured.marks ?? [])].sort((a, b) => order(a) - order(b));
  }

  /** The marks that fail, worst first: missing ones, then extra ones, then the rest by offset.
   * @type {(measured: Measured) => (Mark | ExtraMark)[]} */
  function worstMarksOf({ marks, extra_marks }) {
    /** @param {string} status */
    const having = (status) => (marks ?? []).filter((mark) => mark.status === status);
    /** @param {Mark} mark */
    const size = (mark) => Math.abs(mark.offset_px ?? 0);
    return [...having("missing"), ...(extra_marks ?? []), ...having("off").sort((a, b) => size(b) - size(a))];
  }

  /** The point to zoom to, or null for a mark that is on neither image.
   * @type {(mark: Mark | ExtraMark) => Point | null} */
  function centreOf(mark) {
    const { at, seen_at, bounds } = /** @type {Mark & ExtraMark} */ (mark);
    if (bounds) return [bounds[0] + bounds[2] / 2, bounds[1] + bounds[3] / 2];
    if (at && seen_at) return [(at[0] + seen_at[0]) / 2, (at[1] + seen_at[1]) / 2];
    return at ?? seen_at ?? null;
  }

  /** @param {Mark | ExtraMark} mark */
  const colorOf = (mark) => (mark.color && /^#[0-9a-f]{6}$/i.test(mark.color) ? mark.color : "#999999");

  /** As people write it, such as BOH1 for the id boh1.
   * @type {(mark: Mark) => string | null | undefined} */
  const nameOf = ({ id }) => (id === "boh1" || id === "boh2" ? id.toUpperCase() : id);

  /** @type {(value: number | null | undefined, digits: number) => string} */
  const fixed = (value, digits) => (value == null ? "–" : value.toFixed(digits).replace(/^-(?=[0.]+$)/, ""));
  /** In pixels, as "4.00 ± 0.12".
   * @type {(mark: Mark) => string} */
  const offsetOf = ({ offset_px, uncertainty_px }) =>
    fixed(offset_px, 2) + (offset_px == null || uncertainty_px == null ? "" : ` ± ${fixed(uncertainty_px, 2)}`);
  /** @param {number} value */
  const whole = (value) => value.toLocaleString("en");
  /** @type {(value: number, noun: string) => string} */
  const count = (value, noun) => `${whole(value)} ${noun}${value === 1 ? "" : "s"}`;

  return {
    meetsExpectation, faultsOf, statusOf, filters, failuresFirst, searchText,
    pairsOf, marksOf, worstMarksOf, centreOf, colorOf, nameOf, fixed, offsetOf, whole, count,
  };
})();

Object.assign(window, { reportModel });
