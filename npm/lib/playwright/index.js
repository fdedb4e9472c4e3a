// The `boresight/playwright` module; types/playwright.d.ts documents it.
const playwright = require("@playwright/test");
const { serveChart } = require("./chart.js");
const { toAgreeWithField } = require("./matcher.js");

const expect = playwright.expect.extend({ toAgreeWithField });

module.exports = { expect, serveChart };
