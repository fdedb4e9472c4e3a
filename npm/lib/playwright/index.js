// The `boresight/playwright` module; types/playwright.d.ts documents it.
const playwright = require("@playwright/test");
const { serveChart } = require("./chart.js");
const { checkField, toSaveWhatWasTapped } = require("./field.js");
const { toAgreeWithField } = require("./matcher.js");
const { testSweep } = require("./sweep.js");

const expect = playwright.expect.extend({ toAgreeWithField, toSaveWhatWasTapped });

module.exports = { checkField, expect, serveChart, testSweep };
