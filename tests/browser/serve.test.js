// The page of `boresight serve` in a real browser, from empty to the answer. Every capture here is simulated.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, readdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { expect as impatient } from "@playwright/test";
import { imagesLoaded, launchBrowser, newContext } from "./report-support.js";
import { drop, startProxy, startServer } from "./serve-support.js";
import { upsideDownWebp, zipped } from "./uploads.js";

const ROOT = path.resolve(import.meta.dirname, "../..");
const PROGRAM = process.env.BORESIGHT ?? path.join(ROOT, "target/debug/boresight");
/** Only ends a test that hangs. */
const PATIENCE_MS = 600_000;
const expect = impatient.configure({ timeout: PATIENCE_MS });
const read = (name) => readFileSync(path.join(ROOT, name));
const GOOD = { "a.json": read("goldens/plain/record.json"), "b.png": read("goldens/plain/field.png") };
const FAULTY = {
  "IMG_0042.jpg": read("tests/cases/faults/boh-angle/field.jpg"),
  "row.txt": read("tests/cases/faults/boh-angle/record.json"),
};

const scratch = mkdtempSync(path.join(tmpdir(), "boresight-"));
let browser, server;
before(async () => ([browser, server] = await Promise.all([launchBrowser(), startServer(PROGRAM, scratch)])));
after(async () => {
  await Promise.all([browser?.close(), server?.stop()]);
  rmSync(scratch, { recursive: true });
});

/** Runs `steps` on an empty page, which must throw nothing, break no policy and ask no other site for anything. */
async function onPage(steps, { url = server.url, ...options } = {}) {
  const permissions = ["clipboard-read", "clipboard-write"];
  const context = await newContext(browser, { permissions, ...options });
  try {
    const page = await context.newPage();
    page.setDefaultTimeout(PATIENCE_MS);
    const problems = [];
    page.on("request", (request) => new URL(request.url()).origin === new URL(url).origin || problems.push(request.url()));
    // A picture may be on its way when its ticket is replaced.
    page.on("console", (message) => message.type() === "error" && !message.text().includes("410") && problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    await page.goto(url);
    await steps(page);
    assert.deepEqual(problems, []);
  } finally {
    await context.close();
  }
}

async function answered(page, status) {
  await expect(page.locator("#case")).toBeVisible();
  assert.equal(await page.locator("#case-status").textContent(), status);
  await imagesLoaded(page);
}
const causes = (page) => page.locator('[data-rank="1"] .cause').evaluateAll((cards) => cards.map((card) => card.dataset.code));
const fileAs = (page, role) => page.locator(`#files [data-role=${role}] span`);

async function paste(page, text) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("ControlOrMeta+V");
}

async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path());
}

/** The 3D view's pixels, once it shows a frame whose address matches. */
async function coreFrame(page, address) {
  await expect(page.locator("#core canvas")).toHaveAttribute("data-shown", address);
  return page.locator("#core canvas").evaluate((canvas) => canvas.toDataURL());
}

test("a good case agrees, given as an image first and then as pasted JSON", () =>
  onPage(async (page) => {
    await drop(page, { "no extension": GOOD["b.png"] });
    await expect(page.locator("#prompt")).toContainText("Now add the record");
    await paste(page, GOOD["a.json"].toString());
    await answered(page, "Passed");
    assert.deepEqual(await page.locator("#stage img").evaluateAll((all) => all.map((image) => image.naturalHeight)), [800, 800]);
    await expect(page.locator("#save-record")).toBeHidden();
    await page.click("#new");
    await expect(page.locator("#sample")).toBeVisible();
    await expect(page.locator("#files li")).toHaveCount(0);
  }));

test("a faulty record gets its cause, a reply, a corrected record that agrees, and a bundle that can be dropped", () =>
  onPage(async (page) => {
    await drop(page, FAULTY);
    await answered(page, "Disagrees");
    assert.deepEqual(await causes(page), ["boh-angle"]);
    await expect(page.locator("#fault")).toHaveText("At fault: The record");

    await page.click("#copy-reply");
    const copied = () => page.evaluate(() => navigator.clipboard.readText());
    await expect.poll(copied).toContain("We checked");
    const reply = await copied();
    assert.match(reply, /is saved at 92\.4°, but the photo shows it at 98\.\d°/);
    await page.selectOption("#language", "es");
    await expect(page.locator("#reply")).toHaveValue(/^Revisamos/);

    const asSaved = await coreFrame(page, /saved/);
    await page.click("[data-version=corrected]");
    assert.notEqual(await coreFrame(page, /corrected/), asSaved);
    await answered(page, "Passed");

    const [record, bundle] = [await saved(page, "#save-record"), await saved(page, "#save-bundle")];
    await drop(page, { "fixed.json": record, "photo.jpg": FAULTY["IMG_0042.jpg"] });
    await expect(page.locator("#files span")).toHaveText(["fixed.json", "photo.jpg"]);
    await answered(page, "Passed");
    await drop(page, { "from a colleague.zip": bundle });
    await expect(fileAs(page, "capture")).toHaveText("from a colleague.zip/field.png");
    await answered(page, "Disagrees");
    assert.deepEqual(await causes(page), ["boh-angle"]);
  }));

test("a faulty Hub is blamed though the images' names mislead, and the two can be swapped", () =>
  onPage(async (page) => {
    const of = (name) => read(`tests/cases/faults/hub-axial-scale/${name}`);
    await drop(page, { "field.jpg": of("hub.jpg"), "hub.jpg": of("field.jpg"), "x.dat": of("record.json") });
    await answered(page, "Disagrees");
    assert.deepEqual(await causes(page), ["hub-axial-scale"]);
    await expect(page.locator("#fault")).toHaveText("At fault: Hub");
    await expect(page.locator("[data-pair=hub]")).toHaveAttribute("aria-pressed", "true");
    await expect(fileAs(page, "capture")).toHaveText("hub.jpg");
    await page.click("#swap");
    await expect(fileAs(page, "capture")).toHaveText("field.jpg");
    await expect(fileAs(page, "hub")).toHaveText("hub.jpg");
  }));

test("a damaged image is named with what to do, and a good copy takes its place", () =>
  onPage(async (page) => {
    await drop(page, { ...GOOD, "b.png": GOOD["b.png"].subarray(0, 50_000) });
    await expect(page.getByRole("alert")).toContainText(/^b\.png: is truncated.*download it again/);
    await expect(page.locator("#case")).toBeHidden();
    await drop(page, { "again.png": GOOD["b.png"] });
    await answered(page, "Passed");
    await expect(page.locator("#problem")).toBeHidden();
    await expect(page.locator("#files span")).toHaveText(["a.json", "again.png"]);
  }));

test("ids and file names that hold HTML stay text", () =>
  onPage(async (page) => {
    const html = "<img src=x onerror=document.title=1><b id=bold>";
    const record = JSON.parse(GOOD["a.json"]);
    record.id = record.point_trios[0].id = html;
    await drop(page, { "r.json": Buffer.from(JSON.stringify([record, { ...record, id: "<i>" }])), [`${html}.png`]: GOOD["b.png"] });
    await answered(page, "Passed");
    await expect(page.locator("#case-name")).toHaveText(html);
    await expect(page.locator("#rows option")).toHaveText([`${html} · 271.13 m`, /^<i> · /]);
    await expect(fileAs(page, "capture")).toHaveText(`${html}.png`);
    await expect(page.locator("#marks")).toContainText(html);
    assert.deepEqual([await page.title(), await page.locator("#bold, i, img[src=x]").count()], ["Boresight", 0]);
  }));

test("an export's rows find their images by id, and each has its own answer", () =>
  onPage(async (page) => {
    const cell = (value) => `"${JSON.stringify(value).replaceAll('"', '""')}"`;
    const columns = ["boh_lines", "point_trios", "device_info"];
    const row = (id, json) => [id, ...columns.map((key) => cell(JSON.parse(json)[key]))].join(",");
    const csv = [`id,${columns}`, row(7, GOOD["a.json"]), row(8, FAULTY["row.txt"]), row(9, GOOD["a.json"])].join("\n");
    await drop(page, { "export.csv": Buffer.from(csv), "8.jpg": FAULTY["IMG_0042.jpg"], "7.png": GOOD["b.png"] });
    await expect(page.locator("#prompt")).toContainText("several records");
    await page.selectOption("#rows", "7");
    await answered(page, "Passed");
    await page.selectOption("#rows", "8");
    await expect(page.locator("#case-name")).toHaveText("8");
    await answered(page, "Disagrees");
    await page.selectOption("#rows", "9");
    await expect(page.locator("#prompt")).toContainText("Now add the capture");
  }));

test("a folder that is dragged in is read, and with no clipboard the reply is shown selected", () =>
  onPage(async (page) => {
    const devtools = await page.context().newCDPSession(page);
    const data = { items: [], files: [path.join(ROOT, "goldens/plain")], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"]) await devtools.send("Input.dispatchDragEvent", { type, x: 700, y: 200, data });
    await answered(page, "Passed");
    await expect(page.locator("#files span")).toHaveText(["plain/field.png", "plain/record.json"]);
    await page.evaluate(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
    await page.keyboard.press("c");
    await expect(page.locator("#reply")).toBeFocused();
    assert.match(await page.evaluate(() => getSelection().toString()), /^We checked plain, and the saved measurement matches/);
  }));

test("the simulated ticket works by keyboard alone in a narrow window", () =>
  onPage(
    async (page) => {
      const tabTo = async (id) => {
        for (let presses = 0; (await page.evaluate(() => document.activeElement.id)) !== id; presses++) {
          assert.ok(presses < 100, `Tab does not reach #${id}`);
          await page.keyboard.press("Tab");
        }
      };
      await tabTo("sample");
      await page.keyboard.press("Enter");
      await answered(page, "Disagrees");
      assert.deepEqual(await causes(page), ["boh-angle"]);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 360));
      const first = await coreFrame(page, /yaw=25/);
      await tabTo("core");
      await page.keyboard.press("ArrowLeft");
      assert.notEqual(await coreFrame(page, /yaw=40/), first);
      await page.keyboard.press("r");
      await expect(page.locator("#case-name")).toHaveText("simulated ticket, as corrected");
      await page.keyboard.press("2");
      await expect(page.locator("#stage")).toHaveAttribute("data-mode", "slider");
    },
    { viewport: { width: 360, height: 700 } },
  ));

test("an app that is not known is learned from more captures, and its ticket then gets its real cause", () =>
  onPage(async (page) => {
    const app = "tests/cases/apps/orthographic-dashed";
    const filesOf = (folder) => ({ "r.json": read(`${app}/${folder}/record.json`), "p.jpg": read(`${app}/${folder}/field.jpg`) });
    await drop(page, filesOf("cases/boh-angle-1"));
    await answered(page, "Unproven");
    assert.deepEqual(await causes(page), ["conventions"]);
    await expect(page.locator("#case")).not.toContainText("boresight calibrate");
    const named = (numbers) => Object.fromEntries(numbers.flatMap((n, order) => Object.entries(filesOf(`learn/${n}`)).map(([name, bytes]) => [order + name.slice(1), bytes])));
    await drop(page, named([1, 1, 1]), "#learn");
    await expect(page.locator("#learn-status")).toContainText("Add at least 2 more");
    await drop(page, named([2, 3]), "#learn");
    await expect(page.locator("#learn pre")).toContainText("on 3 captures");
    await answered(page, "Disagrees");
    await drop(page, named([4]), "#learn");
    await expect(page.locator("#learn pre")).toContainText("on 4 captures");
    assert.match((await saved(page, "#learn-save")).toString(), /^# Calibrated on 4 captures, which all bear these settings out/m);
    await expect(fileAs(page, "settings")).toHaveText("learned settings");
    await answered(page, "Disagrees");
    assert.deepEqual(await causes(page), ["boh-angle"]);
    await page.click("#new");
    await drop(page, filesOf("cases/good-1"));
    await expect(page.locator("#case-name")).toHaveText(JSON.parse(filesOf("cases/good-1")["r.json"]).id ?? "r.json");
    await answered(page, "Passed");
    await page.reload();
    assert.match((await saved(page, "#learn-save")).toString(), /^# Calibrated on 4 captures/m);
    await page.click("#sample");
    await answered(page, "Disagrees");
    assert.deepEqual(await causes(page), ["boh-angle"]);
    assert.deepEqual(readdirSync(scratch), []);
  }));

test("a whole new ticket is answered though the server has forgotten the last, in the browser's language", () =>
  onPage(
    async (page) => {
      const [made] = await Promise.all([page.waitForResponse("**/tickets"), drop(page, GOOD)]);
      await answered(page, "Passed");
      await fetch(`${server.url}tickets/${(await made.json()).id}`, { method: "DELETE" });
      await drop(page, FAULTY);
      await expect(page.locator("#reply")).toHaveValue(/línea de orientación/);
      await answered(page, "Disagrees");
      const isCut = (label) => {
        const [own, pane] = [label, label.ownerSVGElement].map((element) => element.getBoundingClientRect());
        return own.left < pane.left || own.right > pane.right || own.top < pane.top || own.bottom > pane.bottom;
      };
      await expect(page.locator(".overlay text").first()).toBeVisible();
      for (const label of await page.locator(".overlay text:visible").all()) assert.equal(await label.evaluate(isCut), false);
    },
    { locale: "es-CL", viewport: { width: 1280, height: 800 } },
  ));

test("a file over the limit and a pasted link are refused with what to do", () =>
  onPage(async (page) => {
    const huge = path.join(scratch, "huge.png");
    writeFileSync(huge, "");
    truncateSync(huge, 129 << 20);
    await page.setInputFiles("#chooser", huge);
    await expect(page.getByRole("alert")).toContainText("over the limit of 128 MiB");
    rmSync(huge);
    await paste(page, `${server.url}photo.jpg`);
    await expect(page.getByRole("alert")).toContainText("Download the file");
  }));

test("a token in the address lets the page work, and does not stay there", async () => {
  const token = "a-token-only-for-this-test";
  const guarded = await startServer(PROGRAM, scratch, { BORESIGHT_TOKEN: token });
  const steps = async (page) => {
    await drop(page, GOOD);
    await answered(page, "Passed");
    assert.equal(page.url(), guarded.url);
  };
  await onPage(steps, { url: `${guarded.url}?token=${token}` }).finally(guarded.stop);
});

test("a ticket is answered behind a proxy that drops the port from Host", async () => {
  const proxy = await startProxy(server.url);
  const steps = async (page) => {
    await drop(page, GOOD);
    await answered(page, "Passed");
  };
  await onPage(steps, { url: proxy.url }).finally(proxy.stop);
});

test("a Mac's archive of 501 photos is read, and its rows show their holes and depths", () =>
  onPage(async (page) => {
    const ids = Array.from({ length: 501 }, (_, number) => `row-${number}`);
    const rows = ids.slice(0, 2).map((id) => ({ ...JSON.parse(GOOD["a.json"]), id, sondaje_id: "DDH-7" }));
    const photos = ids.flatMap((id, number) => [
      [`photos/${id}.png`, GOOD["b.png"].subarray(0, number < rows.length ? undefined : 100)],
      [`__MACOSX/photos/._${id}.png`, Buffer.alloc(1)],
    ]);
    await drop(page, { "Archive.zip": zipped([["rows.json", Buffer.from(JSON.stringify(rows))], ...photos]) });
    await page.selectOption("#rows", "row-1 · DDH-7, 271.13 m");
    await answered(page, "Passed");
  }));

test("a WebP capture that is turned by its EXIF gets the note that explain gives", () =>
  onPage(async (page) => {
    await drop(page, { "r.json": read("goldens/webp/record.json"), "p.webp": upsideDownWebp(read("goldens/webp/field.webp")) });
    await expect(page.locator("#case")).toContainText("Hub would show it turned");
  }));
