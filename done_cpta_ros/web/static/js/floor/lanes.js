// Lanes with their directions, refuges, and slow and closed areas.

import { floorColour } from "../colours.js";
import { number } from "../format.js";
import { isSelected, state } from "../store.js";
import { areas, pairs } from "../traffic.js";
import { boundsOf } from "./camera.js";
import { clamp, fill, label, line, stroke } from "./pen.js";

const ARROW_GAP = 64; // pixels between arrows that point the same way
const HATCH = 9; // pixels between the stripes of a closed area

export function drawLanes(pen, camera) {
  if (!state.lanes) return;
  const { x, y, starts, ends, against, refuges } = state.lanes;
  const flowing = new Set(starts.flatMap((start, lane) => (against[lane] ? [] : start * x.length + ends[lane])));
  const [lines, arrows, marked] = [new Path2D(), new Path2D(), new Set()];
  const size = clamp(0.14 * camera.scale, 2.5, 6);
  starts.forEach((start, lane) => {
    const end = ends[lane];
    const bothWays = flowing.has(end * x.length + start);
    if (bothWays && (against[lane] || start > end)) return;
    const [from, to] = [start, end].map((point) => [camera.screenX(x[point]), camera.screenY(y[point])]);
    lines.moveTo(...from);
    lines.lineTo(...to);
    if (!bothWays && !against[lane]) addArrows(arrows, camera, marked, from, to, size);
  });
  for (const [across, up] of pairs(refuges)) {
    arrows.rect(camera.screenX(across) - size, camera.screenY(up) - size, 2 * size, 2 * size);
  }
  Object.assign(pen, { strokeStyle: floorColour("muted"), lineWidth: 1, globalAlpha: 0.3 });
  pen.stroke(lines);
  Object.assign(pen, { lineWidth: 1.3, globalAlpha: 0.6 });
  pen.stroke(arrows);
  pen.globalAlpha = 1;
}

// Lanes come in short pieces, so `marked` notes the stretches of the screen that have an arrow.
function addArrows(path, camera, marked, [x, y], [toX, toY], size) {
  const length = Math.hypot(toX - x, toY - y);
  if (length < size) return;
  const [dx, dy] = [(toX - x) / length, (toY - y) / length];
  for (let along = Math.min(length, ARROW_GAP) / 2; along < length; along += ARROW_GAP) {
    const [tipX, tipY] = [x + along * dx, y + along * dy];
    if (tipX < 0 || tipY < 0 || tipX > camera.width || tipY > camera.height) continue;
    const heading = Math.round((4 * Math.atan2(dy, dx)) / Math.PI);
    const stretch = [heading, (tipX * dx + tipY * dy) / ARROW_GAP, (tipY * dx - tipX * dy) / (3 * size)].map(Math.floor).join();
    if (marked.has(stretch)) continue;
    marked.add(stretch);
    path.moveTo(tipX - size * (dx + 0.8 * dy), tipY - size * (dy - 0.8 * dx));
    path.lineTo(tipX, tipY);
    path.lineTo(tipX - size * (dx - 0.8 * dy), tipY - size * (dy + 0.8 * dx));
  }
}

export function drawAreas(pen, camera) {
  for (const { name, polygon, closed, speed } of areas()) {
    const corners = pairs(polygon);
    const colour = floorColour(closed ? "bad" : speed ? "warning" : "muted");
    const bounds = boundsOf(corners.map(([x, y]) => ({ x, y })));
    outline(pen, camera, corners, colour, isSelected("area", name) ? 3 : 1.2, closed || speed ? 0.13 : 0);
    if (closed) hatch(pen, camera, colour);
    const text = closed ? `${name} (closed)` : speed ? `${name} (${number(speed)} m/s)` : name;
    const [x, y] = [(bounds.left + bounds.right) / 2, (bounds.bottom + bounds.top) / 2];
    label(pen, text, camera.screenX(x), camera.screenY(y), colour);
  }
}

// Leaves the polygon as the pen's path.
export function outline(pen, camera, corners, colour, width, opacity) {
  line(pen, camera, corners);
  pen.closePath();
  pen.globalAlpha = opacity;
  fill(pen, colour);
  pen.globalAlpha = 1;
  stroke(pen, colour, width);
}

function hatch(pen, { width, height }, colour) {
  pen.save();
  pen.clip();
  pen.beginPath();
  for (let x = -height; x < width; x += HATCH) {
    pen.moveTo(x, height);
    pen.lineTo(x + height, 0);
  }
  pen.globalAlpha = 0.45;
  stroke(pen, colour, 1);
  pen.restore();
}
