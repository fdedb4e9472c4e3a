// A simulated database: good simulated cases repeated along several holes, with values logged and faults planted.
// It works out the logged values itself, and shares no code with the Rust.
import { copyFileSync, linkSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";

/** @typedef {{ x: number, y: number, z: number }} Point  In centimetres. */
/** @typedef {{ id: string, points: Point[] } & Record<string, unknown>} Trio */
/** @typedef {{ boh_lines: { line1_angle: number, line2_angle: number }, point_trios: Trio[], device_info: Record<string, unknown> }} Measurement */
/** @typedef {"boh2-equals-boh1" | "trio-moved" | "stale-beta" | "half-a-core" | "wrong-photo"} Fault */

/** Bundled cases that agree under the default settings. */
export const GOOD_CASES = ["plain", "n-core", "webp", "far-side-drawn", "black-bands"].map((name) => path.resolve(import.meta.dirname, "../../goldens", name));
/** The version of the app that the rows with a fault come from. Other faults fall on any version. @type {Partial<Record<Fault, string>>} */
const VERSIONS = { "boh2-equals-boh1": "2.3.1", "half-a-core": "2.2.0" };
const HOLES = Array.from({ length: 12 }, (_, i) => ({ id: `DDH-${101 + i}`, azimuth: 20 + 11 * i, inclination: -45 - ((i * 17) % 40) }));
const RADIANS = Math.PI / 180;

/** @type {(value: number, decimals: number) => number} */
const rounded = (value, decimals) => Number(value.toFixed(decimals));
const bearing = (/** @type {number} */ radians) => (((radians / RADIANS) % 360) + 360) % 360;

/** @param {Trio} trio @param {Measurement["boh_lines"]} bohs @param {number} baseM @param {typeof HOLES[0]} hole */
function logged({ points: [a, b, c] }, bohs, baseM, hole) {
  const [u, v] = [b, c].map((point) => [point.x - a.x, point.y - a.y, point.z - a.z]);
  const cross = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  const [x, y, z] = cross.map((part) => (part / Math.hypot(...cross)) * Math.sign(cross[2]));
  const alongCm = (x * a.x + y * a.y + z * a.z) / z;
  const alpha = Math.asin(z);
  const beta = Math.atan2(-y, -x) - (alongCm < 15 ? bohs.line1_angle : bohs.line2_angle) * RADIANS;
  // The pole, first towards the hole's azimuth, to the right of that, and up.
  const plunge = -hole.inclination * RADIANS;
  const [low, right] = [-Math.cos(alpha) * Math.cos(beta), Math.cos(alpha) * Math.sin(beta)];
  const pole = [z * Math.cos(plunge) - low * Math.sin(plunge), right, -z * Math.sin(plunge) - low * Math.cos(plunge)];
  const [ahead, aside, up] = pole.map((part) => part * Math.sign(pole[2]));
  return {
    structureDepthM: rounded(baseM + alongCm / 100, 3),
    alpha: rounded(alpha / RADIANS, 1),
    beta: rounded(bearing(beta), 1),
    dip: rounded(Math.acos(up) / RADIANS, 1),
    dipDirection: rounded(bearing(Math.atan2(aside, ahead) + hole.azimuth * RADIANS), 1),
  };
}

/**
 * Writes `export.json`, `surveys.csv` and `photos/` into `folder`, and gives the rows.
 * @param {string} folder
 * @param {{ count: number, faultOf: (index: number) => Fault | undefined, cases?: string[] }} plan
 */
export function simulateDatabase(folder, { count, faultOf, cases = GOOD_CASES }) {
  mkdirSync(path.join(folder, "photos"), { recursive: true });
  // Each capture is copied once and then linked, since a link cannot leave its disk.
  const sources = cases.map((source, index) => {
    const name = readdirSync(source).find((file) => file.startsWith("field.")) ?? "field.png";
    const photo = path.join(folder, `source-${index}${path.extname(name)}`);
    copyFileSync(path.join(source, name), photo);
    return { photo, json: readFileSync(path.join(source, "record.json"), "utf8") };
  });
  const rows = Array.from({ length: count }, (_, index) => {
    const [id, fault, hole] = [index + 1, faultOf(index), HOLES[index % HOLES.length]];
    /** @type {Measurement} */
    const { boh_lines: bohs, point_trios: trios, device_info: device } = JSON.parse(sources[index % sources.length].json);
    const baseM = rounded(20 + 0.3 * Math.floor(index / HOLES.length), 2);
    if (fault === "boh2-equals-boh1") bohs.line2_angle = bohs.line1_angle;
    if (fault === "trio-moved") trios[0]?.points.forEach((point) => (point.z -= 1.2));
    trios.forEach((trio, number) => {
      const stale = fault === "stale-beta" && number === 0 ? 40 : 0;
      const from = { line1_angle: bohs.line1_angle + stale, line2_angle: bohs.line2_angle + stale };
      Object.assign(trio, logged(trio, from, baseM + (fault === "half-a-core" ? 0.15 : 0), hole));
    });
    const { photo } = sources[(index + Number(fault === "wrong-photo")) % sources.length];
    linkSync(photo, path.join(folder, "photos", `${id}${path.extname(photo)}`));
    return {
      id,
      sondaje_id: hole.id,
      created_at: new Date(Date.UTC(2026, 0, 1 + ((index * 37) % 300))).toISOString(),
      prof_man: baseM,
      boh_lines: bohs,
      point_trios: trios,
      device_info: { ...device, composite_image_depth: baseM, app_version: (fault && VERSIONS[fault]) ?? "2.4.0" },
    };
  });
  const stations = HOLES.flatMap(({ id, azimuth, inclination }) => [0, 2000].map((depth) => `${id},${depth},${azimuth},${inclination}\n`));
  writeFileSync(path.join(folder, "surveys.csv"), `sondaje_id,depth,azimuth,inclination\n${stations.join("")}`);
  writeFileSync(path.join(folder, "export.json"), JSON.stringify(rows));
  return rows;
}
