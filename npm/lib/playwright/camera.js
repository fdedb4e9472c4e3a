// Replaces a page's camera with a still picture.

/**
 * Runs in the page, before its own scripts. It fetches nothing, so no content policy can stop it.
 * @param {string} base64 A PNG.
 */
function installCamera(base64) {
  const FRAME_MS = 200;
  if (!navigator.mediaDevices) return;
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const device = { deviceId: "boresight", groupId: "boresight", kind: /** @type {const} */ ("videoinput"), label: "Back camera" };
  navigator.mediaDevices.enumerateDevices = async () => [{ ...device, toJSON: () => device }];
  navigator.mediaDevices.getUserMedia = async () => {
    const picture = await createImageBitmap(new Blob([bytes], { type: "image/png" }));
    const canvas = Object.assign(document.createElement("canvas"), { width: picture.width, height: picture.height });
    const draw = () => canvas.getContext("2d", { alpha: false })?.drawImage(picture, 0, 0);
    draw();
    const stream = canvas.captureStream();
    const [track] = stream.getVideoTracks();
    // An app asks its camera for a focus or a torch, which a canvas would refuse.
    track.applyConstraints = async () => {};
    // A canvas sends a frame only when it is drawn on, and a video that starts late needs one.
    const timer = setInterval(() => (track.readyState === "live" ? draw() : clearInterval(timer)), FRAME_MS);
    return stream;
  };
}

/** @param {import("@playwright/test").Page} page @param {Buffer} png */
async function replaceCamera(page, png) {
  await page.addInitScript(installCamera, png.toString("base64"));
}

module.exports = { replaceCamera };
