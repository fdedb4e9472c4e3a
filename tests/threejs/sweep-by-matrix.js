// Has the stand-in Hub pass a sweep under each app's own rule, with the matrix that `inspect` gives:
//   node sweep-by-matrix.js BORESIGHT FOLDER-OF-CAPTURES ...
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { openStandIn } from "./browser.js";

const [program, ...apps] = process.argv.slice(2);
const scratch = mkdtempSync(path.join(tmpdir(), "sweep-"));
const boresight = (/** @type {string[]} */ ...args) => execFileSync(program, args, { encoding: "utf8" });
const { page, origin, close } = await openStandIn({ scratch, examples: path.join(import.meta.dirname, "../../npm/examples") });
await page.setViewportSize({ width: 400, height: 820 });
try {
  for (const [number, captures] of apps.entries()) {
    const folder = path.join(scratch, String(number));
    mkdirSync(folder);
    // The stand-in draws its marks in its own way, so only Field's framing is taken.
    const framing = boresight("calibrate", captures).split("\n").filter((line) => /^(camera|capture_orientation|learned_on)\b/.test(line));
    writeFileSync(path.join(folder, "boresight.toml"), framing.join("\n"));
    console.log(`${captures}\n${boresight("sweep", folder)}`);
    for (const name of readdirSync(folder).filter((name) => name !== "boresight.toml")) {
      const { matrix } = JSON.parse(boresight("inspect", folder, "--case", name, "--json"));
      const [record, image] = ["record.json", "hub-texture.png"].map((file) => `/scratch/${number}/${name}/${file}`);
      await page.goto(`${origin}/sweep-hub.html?${new URLSearchParams({ record, image, matrix: JSON.stringify(matrix) })}`);
      await page.locator("canvas[data-ready]").screenshot({ path: path.join(folder, name, "hub.png") });
    }
    execFileSync(program, ["explain", folder, "--hub-view", "canvas", "--out", path.join(scratch, "out")], { stdio: "inherit" });
  }
} finally {
  await close();
  rmSync(scratch, { recursive: true });
}
