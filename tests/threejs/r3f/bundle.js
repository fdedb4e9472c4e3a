// Bundles the react-three-fiber page, because React is not published as modules that a browser can import.
import path from "node:path";
import { build } from "esbuild";

/** The page expects `folder` to be served at `/bundle/`. @param {string} folder */
export async function bundlePage(folder) {
  await build({
    entryPoints: [path.join(import.meta.dirname, "main.js")],
    outdir: folder,
    bundle: true,
    format: "esm",
    define: { "process.env.NODE_ENV": '"production"' },
  });
}
