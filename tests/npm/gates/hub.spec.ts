import { testSweep } from "boresight/playwright";

testSweep("sweep", async ({ page, record, image }) => {
  await page.route("**/record.json", (route) => route.fulfill({ json: record }));
  await page.route("**/photo.png", (route) => route.fulfill({ body: image }));
  await page.goto(`/sweep-hub.html?record=/record.json&image=/photo.png&bug=${process.env.BUG}`);
  return page.locator("canvas[data-ready]");
});
