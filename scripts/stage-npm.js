// Lays out the npm packages for scripts/pack-npm: node stage-npm.js DIR files|registry PLATFORM=BINARY ...
import { chmodSync, copyFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

const ROOT = path.resolve(import.meta.dirname, "..");
const SCOPE = "@boresight/";

/** @param {string} folder @param {object} manifest */
const writeManifest = (folder, manifest) => writeFileSync(path.join(folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);

/** @param {string} folder @param {{ platform: string, binary: string, version: string }} build */
function stageBinary(folder, { platform, binary, version }) {
  const [os, cpu] = platform.split("-");
  const file = path.join(folder, os === "win32" ? "boresight.exe" : "boresight");
  mkdirSync(folder);
  copyFileSync(binary, file);
  chmodSync(file, 0o755);
  writeManifest(folder, {
    name: SCOPE + platform,
    version,
    description: `The ${platform} binary of the boresight package`,
    os: [os],
    cpu: [cpu],
    libc: os === "linux" ? ["glibc"] : undefined,
    // Yarn would otherwise keep it in a zip file, where it cannot be run.
    preferUnplugged: true,
  });
}

/**
 * Yarn and pnpm look for an optional dependency in a registry, even when its tarball is installed beside it. So
 * tarballs that are installed as files name the binaries as optional peers, which nothing looks for.
 * @param {{ peerDependencies: object, peerDependenciesMeta: object }} manifest @param {Record<string, string>} binaries
 */
function asPeers({ peerDependencies, peerDependenciesMeta }, binaries) {
  const optional = Object.fromEntries(Object.keys(binaries).map((name) => [name, { optional: true }]));
  return {
    optionalDependencies: undefined,
    peerDependencies: { ...peerDependencies, ...binaries },
    peerDependenciesMeta: { ...peerDependenciesMeta, ...optional },
  };
}

/** @param {string} stage @param {string} destination @param {string[]} builds */
function main(stage, destination, builds) {
  const manifest = JSON.parse(readFileSync(path.join(ROOT, "npm/package.json"), "utf8"));
  const version = /^version = "(.+)"/m.exec(readFileSync(path.join(ROOT, "Cargo.toml"), "utf8"))?.[1] ?? "";
  if ([manifest.version, ...Object.values(manifest.optionalDependencies)].some((other) => other !== version)) {
    throw new Error(`every version in npm/package.json must be the crate's, ${version}`);
  }

  // Only the platforms packed with it are named, so that npm never looks for the others in a registry.
  /** @type {Record<string, string>} */
  const optionalDependencies = {};
  const platforms = Object.keys(manifest.optionalDependencies).map((name) => name.slice(SCOPE.length));
  for (const build of builds) {
    const [, platform, binary] = /^(.*?)=(.+)$/s.exec(build) ?? [];
    if (!platforms.includes(platform)) throw new Error(`expected PLATFORM=BINARY, not ${build}; the platforms are ${platforms.join(", ")}`);
    stageBinary(path.join(stage, platform), { platform, binary, version });
    optionalDependencies[SCOPE + platform] = version;
  }
  cpSync(path.join(ROOT, "npm"), path.join(stage, "boresight"), { recursive: true });
  const dependencies = destination === "registry" ? { optionalDependencies } : asPeers(manifest, optionalDependencies);
  writeManifest(path.join(stage, "boresight"), { ...manifest, ...dependencies });
}

try {
  main(process.argv[2], process.argv[3], process.argv.slice(4));
} catch (error) {
  console.error(`error: ${/** @type {Error} */ (error).message}`);
  process.exitCode = 2;
}
