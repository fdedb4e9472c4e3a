// The installed packages, and `npx boresight`.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";
import { NO_ADAPTER, PROGRAM, ROOT, installProject } from "./project.js";

const { at, copy, run } = await installProject();
const COMMAND = at("node_modules/.bin/boresight");
const BINARY_PACKAGE = `@boresight/${process.platform}-${process.arch}`;
const manifestOf = (/** @type {string} */ name) => JSON.parse(readFileSync(at(`node_modules/${name}/package.json`), "utf8"));
copy("goldens/plain", "it's good");
copy("tests/cases/faults/boh-angle", "off");

test("the binary is an optional peer of the binary's own version, and nothing runs on install", async () => {
  const { version, optionalDependencies, peerDependencies, peerDependenciesMeta, dependencies, scripts } = manifestOf("boresight");
  assert.deepEqual([optionalDependencies, peerDependencies[BINARY_PACKAGE], peerDependenciesMeta[BINARY_PACKAGE]], [undefined, version, { optional: true }]);
  assert.deepEqual([dependencies, scripts, manifestOf(BINARY_PACKAGE).scripts], [undefined, undefined, undefined]);
  assert.equal((await run(["npx", "boresight", "--version"])).stdout, `boresight ${version}\n`);
});

for (const [status, args] of /** @type {const} */ ([
  [0, ["check", "it's good", "--json", "-"]],
  [1, ["explain", "off"]],
  [2, ["check", "nowhere"]],
  [3, ["check", "off", "--adapter", "no such"]],
])) {
  test(`the command prints what the binary prints, and exits ${status} with it`, async () => {
    const ran = await run([COMMAND, ...args]);
    assert.equal(ran.status, status);
    assert.deepEqual(ran, await run([PROGRAM, ...args]));
  });
}

test("a signal reaches the binary, and the command dies of it too", async () => {
  writeFileSync(at("waits"), '#!/bin/sh\n[ "$1" = doctor ] && exit\necho $$\nexec sleep 30\n', { mode: 0o755 });
  const command = spawn(COMMAND, ["check"], { env: { ...process.env, BORESIGHT_BINARY: at("waits") } });
  const [pid] = await once(command.stdout, "data");
  command.kill("SIGTERM");
  assert.deepEqual(await once(command, "exit"), [null, "SIGTERM"]);
  assert.throws(() => process.kill(Number(pid), 0), { code: "ESRCH" });
});

test("under nohup, a hangup ends neither the command nor the binary", async () => {
  writeFileSync(at("listens"), '#!/bin/sh\n[ "$1" = check ] || exit 0\necho $$\nread -r line\n', { mode: 0o755 });
  const command = spawn("nohup", [COMMAND, "check"], { env: { ...process.env, BORESIGHT_BINARY: at("listens") } });
  const [pid] = await once(command.stdout, "data");
  command.kill("SIGHUP");
  process.kill(Number(pid), "SIGHUP");
  command.stdin.end("go on\n");
  assert.deepEqual(await once(command, "exit"), [0, null]);
});

for (const [kind, program, cause] of /** @type {const} */ ([
  ["a newer glibc", '#!/bin/sh\necho "libc.so.6: version GLIBC_2.99 not found" >&2\nexit 1\n', /cannot start on this system: .*GLIBC_2\.99/],
  ["a loader that is not there", "#!/nonexistent/ld.so\n", /cannot start on this system: the system lacks its loader/],
])) {
  test(`a binary that needs ${kind} is exit 2 with the cause, and not "disagrees"`, async () => {
    writeFileSync(at("unfit"), program, { mode: 0o755 });
    const script = `require("boresight").check("off").catch((error) => (console.error(error.message), (process.exitCode = error.exitCode)))`;
    for (const command of [[COMMAND, "check", "off"], ["node", "-e", script]]) {
      const ran = await run(command, { BORESIGHT_BINARY: at("unfit") });
      assert.equal(ran.status, 2);
      assert.match(ran.stderr, cause);
    }
  });
}

test("a missing binary is exit 2 with advice, and BORESIGHT_BINARY stands in for it", async (t) => {
  renameSync(at("node_modules/@boresight"), at("aside"));
  t.after(() => renameSync(at("aside"), at("node_modules/@boresight")));
  const missing = await run([COMMAND, "doctor"]);
  assert.equal(missing.status, 2);
  assert.match(missing.stderr, /^error: the package @boresight\/.* is not installed.*--omit=optional/);
  assert.equal((await run([COMMAND, "doctor"], { BORESIGHT_BINARY: PROGRAM })).status, 0);
  assert.match((await run([COMMAND, "doctor"], { BORESIGHT_BINARY: "typo" })).stderr, /typo, which BORESIGHT_BINARY names/);
});

test("with no other adapter, Chromium's SwiftShader draws the goldens, and doctor says so", async () => {
  assert.equal((await run([PROGRAM, "doctor"], NO_ADAPTER)).status, 3);
  const doctor = await run([COMMAND, "doctor"], NO_ADAPTER);
  assert.deepEqual([doctor.status, doctor.stderr], [0, ""]);
  assert.match(doctor.stdout, /No other adapter works, so Chromium's SwiftShader is used[^]*chosen SwiftShader/);

  const tested = await run([COMMAND, "test", "it's good", "--json", "-"], NO_ADAPTER);
  assert.equal(tested.status, 0, tested.stderr);
  assert.match(JSON.parse(tested.stdout).adapter, /SwiftShader/);
  const script = `require("boresight").check("it's good").then((report) => console.log(report.adapter))`;
  assert.match((await run(["node", "-e", script], NO_ADAPTER)).stdout, /SwiftShader/);
});

test("Playwright's newest Chromium that works comes first, and lends its Vulkan loader", async () => {
  const [system] = createRequire(at("package.json"))("./node_modules/boresight/lib/swiftshader.js").findSwiftShaders();
  const [old, sound, broken] = [999, 1200, 1201].map((revision) => at(`browsers/chromium_headless_shell-${revision}/chrome-headless-shell-linux64`));
  for (const folder of [old, sound, broken]) mkdirSync(folder, { recursive: true });
  for (const name of ["vk_swiftshader_icd.json", "libvk_swiftshader.so", "libvulkan.so.1"]) {
    for (const folder of [old, sound]) symlinkSync(path.join(system, name), path.join(folder, name));
  }
  writeFileSync(path.join(broken, "vk_swiftshader_icd.json"), "");

  const { status, stdout, stderr } = await run([COMMAND, "doctor"], { ...NO_ADAPTER, PLAYWRIGHT_BROWSERS_PATH: "browsers", LD_DEBUG: "libs" });
  assert.equal(status, 0);
  assert.ok(stdout.includes(`from ${sound}\n`), stdout);
  assert.ok(stderr.includes(`calling init: ${sound}/libvulkan.so.1`));
});

test("SwiftShader is left alone where there is an adapter, and is no help to GL", async () => {
  assert.doesNotMatch((await run([COMMAND, "doctor"])).stdout, /SwiftShader/);
  const gl = await run([COMMAND, "doctor"], { ...NO_ADAPTER, WGPU_BACKEND: "gl" });
  assert.equal(gl.status, 3);
  assert.match(gl.stderr, /no graphics adapter was found/);
});

test("a release packs each platform that it names, and refuses one that it does not know", async () => {
  const pack = path.join(ROOT, "scripts/pack-npm");
  writeFileSync(at("built"), "a program");
  const { version } = manifestOf("boresight");
  assert.equal((await run([pack, "--for-registry", "release", "win32-x64=built", "darwin-arm64=built"])).status, 0);
  const inside = async (/** @type {string} */ name, /** @type {string} */ file) => (await run(["tar", "-xOf", `release/${name}-${version}.tgz`, `package/${file}`])).stdout;
  assert.deepEqual(Object.keys(JSON.parse(await inside("boresight", "package.json")).optionalDependencies), ["@boresight/win32-x64", "@boresight/darwin-arm64"]);
  assert.equal(await inside("boresight-win32-x64", "boresight.exe"), "a program");

  const refused = await run([pack, "release", "amiga=built"]);
  assert.equal(refused.status, 2);
  assert.match(refused.stderr, /the platforms are .*linux-x64/);
});
