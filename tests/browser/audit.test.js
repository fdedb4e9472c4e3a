// The page of an audit, from the real program, in a real browser.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { simulateDatabase } from "../database/simulate.js";
import { launchBrowser, openReport } from "./report-support.js";

const PROGRAM = process.env.BORESIGHT ?? path.resolve(import.meta.dirname, "../../target/debug/boresight");
const scratch = mkdtempSync(path.join(tmpdir(), "boresight-"));
after(() => rmSync(scratch, { recursive: true }));

test("an audit's page filters, sorts, and leads from the table and the stereonet to a row's pictures", async () => {
  const faultOf = (index) => (index % 4 === 1 ? "half-a-core" : index === 10 ? "boh2-equals-boh1" : undefined);
  const rows = simulateDatabase(scratch, { count: 20, faultOf });
  const markup = '<img src=x onerror="alert(1)"></script>';
  rows[10].point_trios[0].id = markup;
  writeFileSync(path.join(scratch, "export.json"), JSON.stringify(rows));
  const ran = spawnSync(PROGRAM, "audit export.json --images photos --trajectory surveys.csv --out page --json -".split(" "), { cwd: scratch, encoding: "utf8" });
  assert.equal(ran.status, 1, ran.stderr);
  const { structures } = JSON.parse(ran.stdout);

  const browser = await launchBrowser();
  try {
    const { page, problems } = await openReport(browser, path.join(scratch, "page"));
    const column = (number) => page.locator(`#lines td:nth-child(${number})`).allTextContents();
    const picturesLoaded = (count) =>
      page.waitForFunction((wanted) => [...document.querySelectorAll("dialog[open] img")].filter((image) => image.naturalWidth > 0).length === wanted, count);
    assert.equal((await column(1)).length, structures.length);
    assert.equal((await column(1))[0], "wrong");
    assert.ok((await column(3)).includes(markup));

    const pattern = page.getByRole("button", { name: "5 of 5 rows from version 2.2.0" });
    await pattern.click();
    assert.deepEqual([...new Set(await column(2))].sort(), ["10", "14", "18", "2", "6"]);
    await pattern.click();

    await page.getByRole("button", { name: "Alpha" }).click();
    await page.getByRole("button", { name: "Alpha" }).click();
    assert.deepEqual((await column(6)).map(Number), structures.map((it) => it.logged.alpha_deg).sort((a, b) => b - a));

    await page.getByRole("link", { name: "1", exact: true }).first().click();
    await picturesLoaded(1);
    await page.keyboard.press("Escape");
    await page.waitForFunction(() => location.hash === "");

    // On an equal-area net, a pole lies √2 sin(dip / 2) of the way out, away from its dip direction.
    await page.locator("#status").selectOption("wrong");
    const { dip_deg: dip, dip_direction_deg: direction } = structures.find((it) => it.case === "11" && it.should_be).should_be;
    const [out, turn] = [208 * Math.SQRT2 * Math.sin((dip * Math.PI) / 360), (direction * Math.PI) / 180];
    await page.locator("#stereonet").click({ position: { x: 230 - out * Math.sin(turn), y: 230 + out * Math.cos(turn) } });
    await picturesLoaded(3);
    assert.match(await page.locator("dialog").textContent(), /11, in DDH-111.*line2_angle is 70\.8/s);
    const [row, net] = await Promise.all(["dialog", "#stereonet"].map((part) => page.locator(part).boundingBox()));
    assert.ok(row.x + row.width <= net.x && net.y >= 0, "the open row leaves the stereonet in view");
    const inked = () =>
      page.locator("#stereonet").evaluate((canvas, [x, y]) => canvas.getContext("2d").getImageData(x, y, 1, 1).data[3], [234 - out * Math.sin(turn), 230 + out * Math.cos(turn)]);
    const whileOpen = await inked();
    await page.keyboard.press("Escape");
    await page.waitForFunction(() => location.hash === "");
    assert.ok(whileOpen === 255 && (await inked()) < 255, "its pole stands out");
    assert.deepEqual(problems, []);
  } finally {
    await browser.close();
  }
});
