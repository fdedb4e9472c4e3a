// Writes invented Field apps: simulated captures to learn each from, and cases with known answers.
import { inventApp } from "./invent/app.js";
import { runCommand } from "./invent/command.js";
import { writeApp } from "./invent/write.js";
import { Random } from "./model/random.js";

/** The share of the apps that draw their marks with three.js. The others paint them on the picture. */
const SOLID = 0.6;

await runCommand("invent.js", "app", (page, folder, seed, photos) => {
  const solid = new Random(`${seed}/solid`).chance(SOLID);
  return writeApp(page, folder, inventApp(seed, { photos, solid }));
});
