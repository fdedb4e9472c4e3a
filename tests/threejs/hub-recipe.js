// Saves Hub's capture view of one case: node hub-recipe.js CASE OUT.png [FAULT]
import { readdirSync } from "node:fs";
import { openStandIn } from "./browser.js";

const [folder, out, fault = ""] = process.argv.slice(2);
if (!out) throw new Error("usage: node hub-recipe.js CASE OUT.png [FAULT]");
const capture = readdirSync(folder).find((name) => name.startsWith("field."));

// With the real Hub, `page` is your own Playwright page and the URL is that of its capture view.
const { page, origin, close } = await openStandIn({ case: folder });
try {
  page.on("pageerror", (error) => console.error(error.message));
  await page.goto(`${origin}/hub.html?record=/case/record.json&capture=/case/${capture}&fault=${fault}`);
  await page.locator("#capture-view[data-ready]").screenshot({ path: out, timeout: 15_000 });
} finally {
  await close();
}
