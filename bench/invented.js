// Writes invented apps to learn and to check: node bench/invented.js DIR SEED COUNT [ROCK]
import { execFileSync } from "node:child_process";

const [folder, seed, count, rock] = process.argv.slice(2);
const flags = ["--out", folder, "--seed", seed, "--count", count, ...(rock ? ["--rock", rock] : [])];
execFileSync("node", ["tests/threejs/invent.js", ...flags], { stdio: "inherit" });
