// The real program with a real browser: its HTML report.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { imagesLoaded, launchBrowser, openReport } from "./report-support.js";

const ROOT = path.resolve(import.meta.dirname, "../..");
const PROGRAM = process.env.BORESIGHT ?? path.join(ROOT, "target/debug/boresight");
const scratch = mkdtempSync(path.join(tmpdir(), "boresight-"));
after(() => rmSync(scratch, { recursive: true }));

function run(program, ...args) {
  const ran = spawnSync(program, args, { cwd: scratch, encoding: "utf8", env: { ...process.env, CI: "" } });
  assert.ifError(ran.error);
  return ran;
}

test("a report from the program shows its cases, and its bless command works", async () => {
  const name = "it's <b>new";
  cpSync(path.join(ROOT, "goldens/plain"), path.join(scratch, "goldens/fine"), { recursive: true });
  cpSync(path.join(ROOT, "goldens/n-core"), path.join(scratch, "goldens", name), { recursive: true });
  cpSync(path.join(ROOT, "tests/cases/faults/boh-angle"), path.join(scratch, "goldens/off"), { recursive: true });
  rmSync(path.join(scratch, "goldens", name, "golden.png"));
  assert.equal(run(PROGRAM, "test", "--html", "page").status, 1);

  const browser = await launchBrowser();
  try {
    const { page, problems } = await openReport(browser, path.join(scratch, "page"), { hash: "#case=off" });
    const names = await page.locator("#cases li").evaluateAll((rows) => rows.map((row) => row.dataset.name));
    assert.deepEqual([names.slice(0, 2).sort(), names[2]], [[name, "off"], "fine"]);
    await imagesLoaded(page);
    assert.equal(await page.locator('#marks tr[data-mark="boh2"]').getAttribute("data-status"), "off");
    assert.equal(await page.locator("#stage [data-role=render] img").evaluate((image) => image.naturalHeight), 800);

    await page.locator("#cases li", { hasText: name }).locator("input").check();
    const command = await page.locator("#bless-command").inputValue();
    assert.equal(run("bash", "-c", command.replace("boresight", '"$0"'), PROGRAM).status, 0);
    assert.ok(existsSync(path.join(scratch, "goldens", name, "golden.png")));
    assert.deepEqual(problems, []);
  } finally {
    await browser.close();
  }
});
