// `boresight diff` beside odiff's own binary, with no Node in front of it.
//
// Both decode two PNGs, allow no difference, and save a picture only if there is one.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { crc32 } from "node:zlib";
import { OUT, windows } from "./cases.js";
import { BORESIGHT, byTurns, printTable, run } from "./measure.js";

const ODIFF_DIFFERS = 22;
const END_CHUNK_BYTES = 12;

/** The same pixels in other bytes, so that comparing the files is no short cut. @param {Buffer} png */
function withComment(png) {
  const word = (/** @type {number} */ value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const chunk = Buffer.from("tEXtComment\0copy");
  return Buffer.concat([png.subarray(0, -END_CHUNK_BYTES), word(chunk.length - 4), chunk, word(crc32(chunk)), png.subarray(-END_CHUNK_BYTES)]);
}

export function diffSpeed() {
  const odiff = createRequire(import.meta.url)("odiff-bin/binary.js").findBinary();
  const folder = windows("4k");
  const [good, faulty] = ["good", "faulty"].map((name) => path.join(folder, name, "hub.png"));
  const copy = path.join(OUT, "copy.png");
  mkdirSync(OUT, { recursive: true });
  writeFileSync(copy, withComment(readFileSync(good)));

  const rows = Object.entries({ Equal: copy, Differing: faulty }).map(([name, other]) => {
    const differs = other === faulty;
    const [ours, peer] = byTurns(7, [
      () => run([BORESIGHT, "diff", good, other, "--set", "max_level_difference=0", "--out", OUT], [differs ? 1 : 0]),
      () => run([odiff, good, other, ...(differs ? [path.join(OUT, "odiff.png")] : []), "--threshold", "0"], [differs ? ODIFF_DIFFERS : 0]),
    ]);
    const cells = [ours, peer].map(({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`);
    return [name, ...cells, `${(peer.seconds / ours.seconds).toFixed(1)}×`];
  });
  printTable(["`diff`, two 3840×2160 PNGs", "Boresight", "odiff", "Ratio"], rows);
}
