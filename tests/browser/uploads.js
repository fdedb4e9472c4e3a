// Files as customers' computers make them.
import { crc32 } from "node:zlib";

/** Little-endian words of 2 and of 4 bytes. @param {number[]} values */
const shorts = (...values) => Buffer.from(Uint16Array.from(values).buffer);
/** @param {number[]} values */
const longs = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** A ZIP with no compression. @param {[string, Buffer][]} files */
export function zipped(files) {
  const [entries, directory] = /** @type {Buffer[][]} */ ([[], []]);
  let offset = 0;
  for (const [text, bytes] of files) {
    const name = Buffer.from(text);
    const header = [shorts(20, 0, 0, 0, 33), longs(crc32(bytes), bytes.length, bytes.length), shorts(name.length, 0)];
    directory.push(Buffer.concat([longs(0x02014b50), shorts(20), ...header, shorts(0, 0, 0), longs(0, offset), name]));
    entries.push(Buffer.concat([longs(0x04034b50), ...header, name, bytes]));
    offset += entries[entries.length - 1].length;
  }
  const listing = Buffer.concat(directory);
  return Buffer.concat([...entries, listing, longs(0x06054b50), shorts(0, 0, files.length, files.length), longs(listing.length, offset), shorts(0)]);
}

/** A lossy WebP, with an EXIF orientation of 180° added. @param {Buffer} webp */
export function upsideDownWebp(webp) {
  const HAS_EXIF = 8;
  const chunk = (/** @type {string} */ name, /** @type {Buffer} */ data) => Buffer.concat([Buffer.from(name), longs(data.length), data]);
  const at = webp.indexOf("VP8 ");
  const pixels = webp.subarray(at, at + 8 + webp.readUInt32LE(at + 4));
  const sides = [14, 16].map((offset) => longs((pixels.readUInt16LE(offset) & 0x3fff) - 1).subarray(0, 3));
  const exif = Buffer.concat([Buffer.from("II"), shorts(42), longs(8), shorts(1, 0x112, 3), longs(1, 3, 0)]);
  const chunks = [chunk("VP8X", Buffer.concat([longs(HAS_EXIF), ...sides])), pixels, Buffer.alloc(pixels.length % 2), chunk("EXIF", exif)];
  return chunk("RIFF", Buffer.concat([Buffer.from("WEBP"), ...chunks]));
}
