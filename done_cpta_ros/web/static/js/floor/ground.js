// The floor itself: its surface, a grid, and the racks and walls of the map.

import { floorColour } from "../colours.js";
import { state } from "../store.js";
import { asPixel } from "./pen.js";
import { FREE, OCCUPIED, siteTerrain } from "./terrain.js";

const GRID_PIXELS = 36;

let tinted = {};

export function drawGround(pen, camera) {
  pen.fillStyle = floorColour("ground");
  pen.fillRect(0, 0, camera.width, camera.height);
  if (state.lanes && state.layers.lanes) return; // a grid would be taken for more lanes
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
  const terrain = siteTerrain();
  if (!terrain) return;
  pen.save();
  pen.beginPath();
  pen.rect(0, 0, camera.width, camera.height);
  terrain.layUnder(pen, camera);
  pen.rect(0, 0, terrain.width, terrain.height);
  pen.fillStyle = floorColour("outside");
  pen.fill("evenodd");
  pen.imageSmoothingEnabled = terrain.resolution * camera.scale < 1;
  pen.drawImage(inThemeColours(terrain), 0, 0);
  pen.restore();
}

function inThemeColours(terrain) {
  if (tinted.terrain === terrain && tinted.dark === state.dark) return tinted.canvas;
  const { width, height, cells } = terrain;
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  const [solid, outside] = ["solid", "outside"].map((name) => asPixel(floorColour(name)));
  for (let at = 0; at < pixels.length; at++) {
    if (cells[at] !== FREE) pixels[at] = cells[at] === OCCUPIED ? solid : outside;
  }
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext("2d").putImageData(image, 0, 0);
  tinted = { terrain, dark: state.dark, canvas };
  return canvas;
}
