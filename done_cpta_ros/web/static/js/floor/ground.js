// The floor itself: its surface, a grid, and the racks and walls of the map.

import { floorColour } from "../colours.js";
import { state } from "../store.js";
import { asPixel } from "./pen.js";

const GRID_PIXELS = 36;

let tinted = { picture: null };

// The corners of the map, which may be turned about its origin.
export function mapCorners({ width, height, resolution, origin }) {
  const [cos, sin] = [Math.cos(origin.yaw) * resolution, Math.sin(origin.yaw) * resolution];
  return [[0, 0], [width, 0], [width, height], [0, height]].map(([across, up]) => ({
    x: origin.x + across * cos - up * sin,
    y: origin.y + across * sin + up * cos,
  }));
}

export function drawGround(pen, camera) {
  pen.fillStyle = floorColour("ground");
  pen.fillRect(0, 0, camera.width, camera.height);
  const metres = camera.roundLength(GRID_PIXELS);
  const step = metres * camera.scale;
  const first = (origin) => ((origin % step) + step) % step;
  pen.fillStyle = floorColour("grid");
  for (let x = first(camera.screenX(0)); x < camera.width; x += step) {
    pen.fillRect(Math.round(x), 0, 1, camera.height);
  }
  for (let y = first(camera.screenY(0)); y < camera.height; y += step) {
    pen.fillRect(0, Math.round(y), camera.width, 1);
  }
}

// Covers all but the free cells, so that what was drawn before shows only where robots can go.
export function drawMap(pen, camera) {
  const { map, picture } = state.site;
  if (!map) return;
  const cell = map.resolution * camera.scale;
  pen.save();
  pen.beginPath();
  pen.rect(0, 0, camera.width, camera.height);
  pen.translate(camera.screenX(map.origin.x), camera.screenY(map.origin.y));
  pen.rotate(-map.origin.yaw);
  pen.scale(cell, cell);
  pen.rect(0, -map.height, map.width, map.height);
  pen.fillStyle = floorColour("outside");
  pen.fill("evenodd");
  pen.imageSmoothingEnabled = cell < 1;
  pen.drawImage(inThemeColours(picture), 0, -map.height);
  pen.restore();
}

function inThemeColours(picture) {
  if (tinted.picture === picture && tinted.dark === state.dark) return tinted.canvas;
  const canvas = new OffscreenCanvas(picture.width, picture.height);
  const pen = canvas.getContext("2d");
  pen.drawImage(picture, 0, 0);
  const image = pen.getImageData(0, 0, picture.width, picture.height);
  const pixels = new Uint32Array(image.data.buffer);
  const [solid, outside] = ["solid", "outside"].map((name) => asPixel(floorColour(name)));
  for (let index = 0; index < pixels.length; index++) {
    const grey = image.data[4 * index]; // 0 occupied, 205 unknown, 254 free
    pixels[index] = grey < 100 ? solid : grey < 230 ? outside : 0;
  }
  pen.putImageData(image, 0, 0);
  tinted = { picture, dark: state.dark, canvas };
  return canvas;
}
