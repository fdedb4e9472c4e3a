// A user's project in a temporary folder, with the packed tarballs installed in it.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";
import { after } from "node:test";

export const ROOT = path.resolve(import.meta.dirname, "../..");
export const PROGRAM = path.resolve(process.env.BORESIGHT ?? path.join(ROOT, "target/debug/boresight"));
const OFFLINE = { npm_config_offline: "true", npm_config_update_notifier: "false" };
/** Hides Mesa from the binary. */
export const NO_ADAPTER = { VK_DRIVER_FILES: "/nonexistent", VK_ICD_FILENAMES: "/nonexistent", __EGL_VENDOR_LIBRARY_FILENAMES: "/nonexistent" };

/** The folder goes when the calling file's tests end. */
export async function installProject() {
  const folder = mkdtempSync(path.join(tmpdir(), "npm-project-"));
  after(() => rmSync(folder, { recursive: true }));

  /** @param {string[]} command @param {Record<string, string>} [env] */
  async function run([program, ...args], env = {}) {
    const child = spawn(program, args, { cwd: folder, env: { ...process.env, ...OFFLINE, ...env }, stdio: ["ignore", "pipe", "pipe"] });
    const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
    return { stdout, stderr, status };
  }
  /** @param {string} name */
  const at = (name) => path.join(folder, name);
  /** @param {string} from In the repository. @param {string} to */
  const copy = (from, to) => cpSync(path.join(ROOT, from), at(to), { recursive: true });

  writeFileSync(at("package.json"), "{}");
  const packed = await run([path.join(ROOT, "scripts/pack-npm"), "tarballs"], { BORESIGHT: PROGRAM });
  assert.equal(packed.status, 0, packed.stderr);
  const tarballs = packed.stdout.trim().split("\n").map((name) => `./tarballs/${name}`);
  const installed = await run(["npm", "install", "--no-audit", "--no-fund", ...tarballs]);
  assert.equal(installed.status, 0, installed.stderr);

  // What the user would have installed from a registry.
  for (const name of ["@playwright/test", "@types/node"]) {
    mkdirSync(path.dirname(at(`node_modules/${name}`)), { recursive: true });
    symlinkSync(path.join(ROOT, "node_modules", name), at(`node_modules/${name}`));
  }
  return { at, copy, run };
}
