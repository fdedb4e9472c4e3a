// Most of these fail on purpose. ../playwright.test.js runs them, and says what each must report.
import { readFileSync } from "node:fs";
import { type Page, test } from "@playwright/test";
import { expect, serveChart } from "boresight/playwright";

const CAPTURE_URL = "/cases/plain/field.png";
const field = { record: JSON.parse(readFileSync("cases/plain/record.json", "utf8")), capture: readFileSync("cases/plain/field.png") };
const mayHide = { ...field, settings: { hub_marks_may_hide: true } };

async function open(page: Page, fault = "") {
  await page.goto(`/hub.html?record=/cases/plain/record.json&capture=${CAPTURE_URL}&fault=${fault}`);
  return page.locator("canvas[data-ready]");
}

for (const fault of ["linear-uv", "assumes-32cm", "boh-3px"]) {
  test(fault, async ({ page }) => {
    await expect(await open(page, fault)).toAgreeWithField(mayHide);
  });
}

for (const fault of ["omits-tick", "texture-1.5px"]) {
  test(`${fault} on the chart`, async ({ page }) => {
    const chart = await serveChart(page, CAPTURE_URL, field);
    await expect(await open(page, fault)).toAgreeWithField({ ...field, chart });
  });
}

test("no chart", async ({ page }) => {
  await expect(await open(page)).toAgreeWithField(field);
});

test("no chart, where Hub's marks may hide", async ({ page }) => {
  await expect(await open(page)).toAgreeWithField(mayHide);
});

test("a chart at the wrong URL", async ({ page }) => {
  const chart = await serveChart(page, "/elsewhere.png", field);
  await expect(await open(page)).toAgreeWithField({ ...field, chart });
});

test("not, with a chart at the wrong URL", async ({ page }) => {
  const chart = await serveChart(page, "/elsewhere.png", field);
  await expect(await open(page)).not.toAgreeWithField({ ...field, chart });
});

test("not, behind a service worker", async ({ page }) => {
  await page.goto("/cases/worker.html");
  await page.evaluate(async () => void (await navigator.serviceWorker.register("/cases/worker.js"), await navigator.serviceWorker.ready));
  const chart = await serveChart(page, CAPTURE_URL, field);
  await page.goto(`/cases/worker.html?${new URLSearchParams({ record: "/cases/plain/record.json", capture: CAPTURE_URL })}`);
  const canvas = page.locator("canvas[data-ready]");
  await canvas.waitFor();
  await expect(canvas).not.toAgreeWithField({ ...field, chart });
});

test("not, with a chart that is asked for too late", async ({ page }) => {
  const canvas = await open(page);
  await canvas.waitFor();
  const chart = await serveChart(page, CAPTURE_URL, field);
  await page.evaluate(async (url) => void (await fetch(url)), CAPTURE_URL);
  await expect(canvas).not.toAgreeWithField({ ...field, chart });
});

test("a canvas that is mounted again", async ({ page }) => {
  const canvas = await open(page);
  await canvas.evaluate((element) => {
    // Playwright waits for a moving element to rest, so this one is replaced while it is being waited for.
    const early = element.cloneNode() as HTMLElement;
    element.replaceWith(early);
    const move = (time: number) => ((early.style.marginLeft = `${time % 97}px`), early.isConnected && requestAnimationFrame(move));
    move(0);
    setTimeout(() => early.replaceWith(element), 1500);
  });
  await expect(canvas).toAgreeWithField({ ...mayHide, timeout: 20_000 });
});

test("a record edited since the capture", async ({ page }) => {
  const record = structuredClone(field.record);
  record.boh_lines.line2_angle += 8;
  await page.route("/cases/plain/record.json", (route) => route.fulfill({ json: record }));
  await expect(await open(page)).toAgreeWithField({ ...field, record });
});

test("a whole page", async ({ page }) => {
  await open(page);
  await page.addStyleTag({ content: "body { background: #dde; padding: 40px 300px; }" });
  await expect(page).toAgreeWithField(mayHide);
});

test("a canvas that is blank at first", async ({ page }) => {
  const canvas = await open(page);
  await canvas.evaluate((element) => {
    element.style.filter = "brightness(0)";
    setTimeout(() => (element.style.filter = ""), 1500);
  });
  await expect(canvas).toAgreeWithField({ ...mayHide, timeout: 20_000 });
});

test("a canvas that never rests", async ({ page }) => {
  const canvas = await open(page);
  await canvas.evaluate((element) => void setInterval(() => (element.style.filter = `hue-rotate(${performance.now() / 20}deg)`), 10));
  await expect(canvas).toAgreeWithField(field);
});

test("no canvas", async ({ page }) => {
  await expect(page.locator("canvas")).toAgreeWithField({ ...field, timeout: 300 });
});

test("not, on a faulty Hub", async ({ page }) => {
  await expect(await open(page, "linear-uv")).not.toAgreeWithField(field);
});

test("not, on a blank canvas", async ({ page }) => {
  const canvas = await open(page);
  await canvas.evaluate((element) => void (element.style.filter = "brightness(0)"));
  await expect(canvas).not.toAgreeWithField(field);
});

test("not, with a capture that cannot be read", async ({ page }) => {
  await expect(await open(page)).not.toAgreeWithField({ ...field, capture: Buffer.from("not an image") });
});
