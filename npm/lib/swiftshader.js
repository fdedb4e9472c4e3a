// Where a Chromium on Linux keeps SwiftShader, its software Vulkan driver, and how another program can borrow it.
const { existsSync, readdirSync } = require("node:fs");
const { homedir } = require("node:os");
const path = require("node:path");

const DRIVER = "vk_swiftshader_icd.json";
const SYSTEM_BROWSERS = ["/usr/lib/chromium", "/usr/lib/chromium-browser", "/usr/lib64/chromium-browser", "/opt/google/chrome", "/opt/microsoft/msedge"];

/** The folders that have the driver: Playwright's, newest first, and then the system's. macOS and Windows always have an adapter. */
function findSwiftShaders() {
  if (process.platform !== "linux") return [];
  const revision = (/** @type {string} */ folder) => Number(/\d+$/.exec(folder)?.[0] ?? 0);
  const downloads = listed(playwrightBrowsers()).filter((folder) => path.basename(folder).startsWith("chromium"));
  const unpacked = downloads.sort((a, b) => revision(b) - revision(a)).flatMap(listed);
  return [...unpacked, ...SYSTEM_BROWSERS].filter((folder) => existsSync(path.join(folder, DRIVER)));
}

/** The variables that make wgpu use it. The folder has Vulkan's loader too, which a machine without Mesa may lack. @param {string} folder */
function swiftShaderEnv(folder) {
  const driver = path.join(folder, DRIVER);
  return {
    VK_DRIVER_FILES: driver,
    VK_ICD_FILENAMES: driver,
    LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(path.delimiter),
    // Chromium's own libEGL is in that folder, and is not meant for other programs.
    WGPU_BACKEND: process.env.WGPU_BACKEND || "vulkan",
  };
}

/** The folder that `playwright install` fills. */
function playwrightBrowsers() {
  const chosen = process.env.PLAYWRIGHT_BROWSERS_PATH;
  if (!chosen) return path.join(process.env.XDG_CACHE_HOME || path.join(homedir(), ".cache"), "ms-playwright");
  if (chosen !== "0") return path.resolve(chosen);
  try {
    return path.join(path.dirname(require.resolve("playwright-core/package.json")), ".local-browsers");
  } catch {
    return undefined;
  }
}

/** What is in a folder, or nothing if it cannot be read. @param {string | undefined} folder */
function listed(folder) {
  try {
    return folder ? readdirSync(folder).map((name) => path.join(folder, name)) : [];
  } catch {
    return [];
  }
}

module.exports = { findSwiftShaders, swiftShaderEnv };
