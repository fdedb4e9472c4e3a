// Writes a batch of simulated captures with known answers.
import path from "node:path";
import { parseArgs } from "node:util";
import { openStandIn } from "./browser.js";
import { photosIn, wholeNumber } from "./options.js";
import { DEFAULT_KINDS, planKind } from "./plan/kinds.js";
import { writeCase, writeConvention, writeJson } from "./write.js";

const USAGE = `usage: node tests/threejs/generate.js --out DIR [--seed N] [--count K] [--kinds a,b | --convention NAME]
         [--height PX] [--trios N] [--format png|jpg|webp] [--rock DIR]`;
const FORMATS = /** @type {const} */ (["png", "jpg", "webp"]);

async function main() {
  const text = /** @type {const} */ ({ type: "string" });
  const { values } = parseArgs({
    options: { out: text, seed: text, count: text, kinds: text, convention: text, height: text, trios: text, format: text, rock: text },
  });
  const { out, seed = "1", convention, rock } = values;
  const format = FORMATS.find((known) => known === values.format);
  if (!out || format !== values.format || (convention && values.kinds)) throw new Error(USAGE);
  const count = wholeNumber("count", values.count, 1) ?? 1;
  const limits = {
    height: wholeNumber("height", values.height, 200),
    trios: wholeNumber("trios", values.trios, 0),
    format,
    photos: rock ? await photosIn(rock) : undefined,
  };
  const kinds = convention ? [] : (values.kinds?.split(",") ?? DEFAULT_KINDS);
  const cases = kinds.flatMap((kind) =>
    Array.from({ length: count }, (_, i) => ({ name: `${kind}-${i + 1}`, ...planKind(kind, `${seed}/${kind}-${i + 1}`, limits) })),
  );

  const { page, close } = await openStandIn(rock ? { rock } : {});
  try {
    if (convention) return await writeConvention(page, out, { name: convention, seed, count, limits });
    for (const { name, plan } of cases) await writeCase(page, path.join(out, name), plan);
    await writeJson(path.join(out, "expected.json"), Object.fromEntries(cases.map(({ name, expected }) => [name, expected])));
  } finally {
    await close();
  }
}

await main().catch((error) => {
  console.error(error.message);
  process.exitCode = 2;
});
