// The paper's domain zones: the floor nearest to each waiting pick, in its dominant robot's colour.
// They are worked out on a grid over the screen, so their cost does not grow with the picks.

import { robotColour } from "../colours.js";
import { state } from "../store.js";
import { boundsOf } from "./camera.js";
import { asPixel, clamp } from "./pen.js";

const MOST_CELLS = 160000;
const OPACITY = 0.16;

const sheet = new OffscreenCanvas(1, 1);

export function drawZones(pen, camera, emphasis) {
  const { x, y, dominant, robots } = state.domains ?? {};
  if (!x?.length) return;
  const cell = Math.ceil(Math.sqrt((camera.width * camera.height) / MOST_CELLS));
  const [columns, rows] = [camera.width, camera.height].map((size) => Math.ceil(size / cell));
  const across = Float32Array.from(x, (at) => camera.screenX(at) / cell - 0.5);
  const down = Float32Array.from(y, (at) => camera.screenY(at) / cell - 0.5);
  const reach = (reachOf(x, y) * camera.scale) / cell;
  const nearest = nearestPicks(across, down, columns, rows, reach);

  const tints = robots.map((robot) => asPixel(robotColour(robot), OPACITY * emphasis(robot)));
  const tintOfPick = Uint32Array.from(dominant, (robot) => tints[robot] ?? 0);
  const image = new ImageData(columns, rows);
  paint(new Uint32Array(image.data.buffer), nearest, tintOfPick);
  Object.assign(sheet, { width: columns, height: rows }).getContext("2d").putImageData(image, 0, 0);
  pen.drawImage(sheet, 0, 0, columns * cell, rows * cell);
}

// A zone ends about as far from its picks as picks are from each other.
function reachOf(x, y) {
  const { left, right, bottom, top } = boundsOf(x.map((at, n) => ({ x: at, y: y[n] })), 4);
  const spacing = Math.sqrt(((right - left) * (top - bottom)) / x.length);
  return clamp(spacing, 0.5, Math.max(2.5, (right - left) / 25));
}

function paint(pixels, nearest, tintOfPick) {
  for (let at = 0; at < pixels.length; at++) {
    if (nearest[at] >= 0) pixels[at] = tintOfPick[nearest[at]];
  }
}

// For each cell, the nearest pick within reach or else -1. Two sweeps hand picks from cell to cell.
function nearestPicks(across, down, columns, rows, reach) {
  const nearest = new Int32Array(columns * rows).fill(-1);
  const least = new Float32Array(columns * rows).fill(reach ** 2);
  const offer = (pick, column, row) => {
    const at = row * columns + column;
    if (pick < 0 || pick === nearest[at]) return;
    const gapAcross = across[pick] - column;
    const gapDown = down[pick] - row;
    const squared = gapAcross * gapAcross + gapDown * gapDown;
    if (squared >= least[at]) return;
    least[at] = squared;
    nearest[at] = pick;
  };
  const sweep = (row, rowBefore) => {
    const start = row * columns;
    for (let column = 0; column < columns; column++) {
      offer(nearest[rowBefore * columns + column], column, row);
      if (column) offer(nearest[start + column - 1], column, row);
    }
    for (let column = columns - 2; column >= 0; column--) offer(nearest[start + column + 1], column, row);
  };
  across.forEach((at, pick) =>
    offer(pick, clamp(Math.round(at), 0, columns - 1), clamp(Math.round(down[pick]), 0, rows - 1)),
  );
  for (let row = 0; row < rows; row++) sweep(row, Math.max(row - 1, 0));
  for (let row = rows - 2; row >= 0; row--) sweep(row, row + 1);
  return nearest;
}
