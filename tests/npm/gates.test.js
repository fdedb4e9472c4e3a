// Runs gates/ under the real Playwright, from the installed tarballs, against the stand-ins for Hub and Field.
import assert from "node:assert/strict";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { launchOptions } from "../threejs/browser.js";
import { serveStandIn } from "../threejs/server.js";
import { installProject } from "./project.js";

const { at, copy, run } = await installProject();
const { server, origin } = await serveStandIn({ examples: at("node_modules/boresight/examples") });
after(() => server.close());
copy("tests/npm/gates", "specs");
const use = { baseURL: origin, viewport: { width: 400, height: 820 }, launchOptions: launchOptions() };
writeFileSync(at("playwright.config.js"), `module.exports = ${JSON.stringify({ testDir: "specs", workers: 1, timeout: 60_000, maxFailures: 2, use })};`);

const playwright = (/** @type {string[]} */ args, env = {}) => run(["node", "node_modules/@playwright/test/cli.js", "test", ...args], env);
const boresight = (/** @type {string[]} */ ...args) => run(["node", "node_modules/.bin/boresight", ...args]);

test("a Hub with the example's mapping passes the sweep, and its one bug is said once", async () => {
  const early = await playwright(["hub.spec"]);
  assert.match(early.stdout + early.stderr, /Write one first/);
  assert.equal((await boresight("sweep", "sweep")).status, 0);
  const good = await playwright(["hub.spec"]);
  assert.match(good.stdout, new RegExp(`${readdirSync(at("sweep")).length} passed`), good.stdout);

  const faulty = await playwright(["hub.spec", "--grep", "fov-absent|mapping-absent"], { BUG: "default-fov" });
  assert.match(faulty.stdout, /Tries: With no FOV, it is 60°[^]*\[hub-fov\][^]*2 failed/);
  const { stdout, status } = await boresight("explain", "sweep", "--hub-view", "canvas");
  assert.equal(status, 1);
  assert.match(stdout, /The 2 cases with no FOV fail: Hub uses a FOV of 45\.\d°, and the default is 60\.0°/);
  assert.equal(stdout.match(/\[hub-/g)?.length, 1, stdout);
});

test("checkField tells a good Field from faulty ones, and keeps a case that is judged the same again", async () => {
  const { stdout } = await playwright(["field.spec"]);
  assert.match(stdout, /5 passed/, stdout);
  assert.ok(existsSync(at("kept/phone/field.jpg")));
  const [kept] = JSON.parse((await boresight("check", "kept", "--json", "-")).stdout).cases;
  assert.deepEqual([kept.verdict, kept.rock.status, kept.not_proved.filter((/** @type {string} */ gap) => gap.startsWith("the rock"))], ["agree", "agrees", []]);
});
