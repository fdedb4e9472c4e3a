// Gives Hub the chart when it asks for the capture.
const { chart } = require("../api.js");

/** @type {typeof import("../../types/playwright.js").serveChart} */
async function serveChart(target, url, { record, capture, settings, adapter }) {
  const served = { png: await chart({ record, capture }, { settings, adapter }), requests: 0 };
  await target.route(url, (route) => {
    served.requests += 1;
    return route.fulfill({ body: served.png, contentType: "image/png", headers: { "cache-control": "no-store" } });
  });
  return served;
}

module.exports = { serveChart };
