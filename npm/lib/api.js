// The `boresight` module. Each call is one run of the binary; types/api.d.ts documents them.
const { readFile } = require("node:fs/promises");
const path = require("node:path");
const { BoresightError } = require("./error.js");
const { flagArguments, inputArguments, isSearch, settingArguments } = require("./input.js");
const { run } = require("./run.js");
const { inScratch } = require("./scratch.js");

/** @import { Audit, AuditOptions, Case, CheckOptions, InspectOptions, Inspection, Options, Path, RenderOptions, Report } from "../types/api.js" */

/** Nothing in a result may point into the scratch folder, which is about to go.
 * @param {Partial<Record<string, string>>} files @param {string} scratch */
const lasting = (files, scratch) => Object.fromEntries(Object.entries(files).filter(([, file]) => !file?.includes(path.basename(scratch))));

/** @param {"check" | "explain"} command @param {Path | readonly Path[] | Case} input @param {CheckOptions} [options] */
function judge(command, input, options = {}) {
  return inScratch(async (scratch) => {
    const { out = path.join(scratch, "out"), html, images, id, filter } = options;
    const flags = [...flagArguments({ json: "-", out, html, images, id, filter, case: options.case }), ...settingArguments(options.settings)];
    /** @type {Report} */
    const report = JSON.parse(await run([command, ...flags, ...(await inputArguments(input, scratch))], options));
    for (const result of report.cases) {
      result.files = lasting(result.files, scratch);
      result.next = result.next.filter((command) => !command.includes(path.basename(scratch)));
    }
    if (isSearch(input)) return report;
    if (report.cases.length !== 1) throw new TypeError(`\`record\` holds ${report.cases.length} cases; choose one with the option \`id\`, or pass its path alone`);
    return report.cases[0];
  });
}

/** @param {string[]} command @param {Path | Case} input @param {Options} options */
function draw(command, input, options) {
  return inScratch(async (scratch) => {
    const output = path.join(scratch, "drawn.png");
    const flags = [...flagArguments({ output, images: options.images, id: options.id }), ...settingArguments(options.settings)];
    await run([...command, ...flags, ...(await inputArguments(input, scratch))], options);
    return readFile(output);
  });
}

/** @param {Path | readonly Path[] | Case} input @param {CheckOptions} [options] */
const check = (input, options) => judge("check", input, options);

/** @param {Path | readonly Path[] | Case} input @param {CheckOptions} [options] */
const explain = (input, options) => judge("explain", input, options);

/** @param {Path | Case} input @param {RenderOptions} [options] */
function render(input, options = {}) {
  const { view, size, yaw, pitch, zoom, trajectory } = options;
  return draw(["render", ...flagArguments({ view, size: size?.join("x"), yaw, pitch, zoom, trajectory })], input, options);
}

/** @param {Path | Case} input @param {Options} [options] */
const chart = (input, options = {}) => draw(["chart"], input, options);

/** @param {Path | Case} input @param {InspectOptions} [options] @returns {Promise<Inspection>} */
function inspect(input, options = {}) {
  return inScratch(async (scratch) => {
    const { images, id, size, trajectory } = options;
    const flags = [...flagArguments({ json: "-", images, id, size: size?.join("x"), trajectory }), ...settingArguments(options.settings)];
    return JSON.parse(await run(["inspect", ...flags, ...(await inputArguments(input, scratch))], options));
  });
}

/** @param {Path} exported @param {AuditOptions} [options] @returns {Promise<Audit>} */
function audit(exported, options = {}) {
  return inScratch(async (scratch) => {
    const { out = scratch, images, trajectory, baseline, corrected, sql, table, fix } = options;
    const flags = flagArguments({ json: "-", out, images, trajectory, baseline, corrected, sql, table, fix: fix?.join(",") || undefined, "fetch-from": options.fetchFrom });
    /** @type {Audit} */
    const report = JSON.parse(await run(["audit", ...flags, ...settingArguments(options.settings), ...(await inputArguments(exported, scratch))], options));
    for (const row of report.rows) row.files = lasting(row.files, scratch);
    return report;
  });
}

module.exports = { BoresightError, audit, chart, check, explain, inspect, render };
