// The faulty pages fail on purpose. ../r3f.test.js runs these, and says what each must report.
import { test } from "@playwright/test";
import { expect } from "boresight/playwright";

const field = { record: "cases/webp/record.json", capture: "cases/webp/field.webp" };

for (const query of ["good", "plain", "fault=boh-3px", "fault=linear-uv", "fault=disc-tilted"]) {
  test(query, async ({ page }) => {
    await page.goto(`/r3f/index.html?record=/${field.record}&capture=/${field.capture}&${query}`);
    const canvas = page.locator("canvas[data-ready]");
    await canvas.waitFor();
    await expect(canvas).toAgreeWithField({ ...field, settings: { hub_marks_may_hide: true } });
  });
}
