// Writes invented Hubs: simulated screenshots to learn each from, and cases with known answers.
import { runCommand } from "./invent/command.js";
import { inventHub } from "./invent/hub.js";
import { writeHub } from "./invent/write-hub.js";

await runCommand("invent-hub.js", "hub", (page, folder, seed, photos) => writeHub(page, folder, inventHub(seed, { capture: { photos } })));
