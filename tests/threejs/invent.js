// Writes invented Field apps: simulated captures to learn each from, and cases with known answers.
import { inventApp } from "./invent/app.js";
import { runCommand } from "./invent/command.js";
import { writeApp } from "./invent/write.js";

await runCommand("invent.js", "app", (page, folder, seed, photos) => writeApp(page, folder, inventApp(seed, { photos })));
