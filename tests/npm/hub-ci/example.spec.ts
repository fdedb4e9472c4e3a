import { test } from "@playwright/test";
import { expect, serveChart } from "boresight/playwright";

const field = { record: "cases/plain/record.json", capture: "cases/plain/field.png" };
const captureView = "/hub.html?record=/cases/plain/record.json&capture=/cases/plain/field.png";

test("Hub shows what Field saved", async ({ page }) => {
  const chart = await serveChart(page, "/cases/plain/field.png", field);
  await page.goto(captureView);
  await expect(page.locator("canvas")).toAgreeWithField({ ...field, chart });
});
