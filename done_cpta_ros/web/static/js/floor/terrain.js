// The map as cells that are free or not. Cells count across and up from the map's origin.

import { state } from "../store.js";

export const FREE = 2;
export const OCCUPIED = 0;
const UNKNOWN = 1;

const terrains = new WeakMap();

// Null on a site without a map.
export function siteTerrain() {
  const { map, picture } = state.site ?? {};
  if (!map) return null;
  if (!terrains.has(picture)) terrains.set(picture, new Terrain(map, cellsOf(picture)));
  return terrains.get(picture);
}

// A rectangle that is free all over.
export function openTerrain({ left, right, bottom, top }, cells) {
  const resolution = Math.sqrt(((right - left) * (top - bottom)) / cells);
  const [width, height] = [right - left, top - bottom].map((metres) => Math.ceil(metres / resolution));
  const origin = { x: left, y: bottom, yaw: 0 };
  return new Terrain({ width, height, resolution, origin }, new Uint8Array(width * height).fill(FREE));
}

function cellsOf(picture) {
  const { width, height } = picture;
  const pen = new OffscreenCanvas(width, height).getContext("2d");
  pen.setTransform(1, 0, 0, -1, 0, height); // a picture has its top row first
  pen.drawImage(picture, 0, 0);
  const { data } = pen.getImageData(0, 0, width, height);
  const cells = new Uint8Array(width * height);
  for (let at = 0; at < cells.length; at++) {
    const grey = data[4 * at]; // 0 occupied, 205 unknown, 254 free
    cells[at] = grey < 100 ? OCCUPIED : grey < 230 ? UNKNOWN : FREE;
  }
  return cells;
}

class Terrain {
  #resampled;

  constructor({ width, height, resolution, origin }, cells) {
    Object.assign(this, { width, height, resolution, origin, cells });
    [this.cos, this.sin] = [Math.cos(origin.yaw), Math.sin(origin.yaw)];
  }

  toCell({ x, y }) {
    const [right, up] = [(x - this.origin.x) / this.resolution, (y - this.origin.y) / this.resolution];
    return [right * this.cos + up * this.sin, up * this.cos - right * this.sin];
  }

  toWorld([across, up]) {
    const { origin, resolution, cos, sin } = this;
    return { x: origin.x + resolution * (across * cos - up * sin), y: origin.y + resolution * (across * sin + up * cos) };
  }

  corners() {
    return [[0, 0], [this.width, 0], [this.width, this.height], [0, this.height]].map((cell) => this.toWorld(cell));
  }

  isFree(across, up) {
    const inside = across >= 0 && up >= 0 && across < this.width && up < this.height;
    return inside && this.cells[Math.floor(up) * this.width + Math.floor(across)] === FREE;
  }

  // Whether the line between two points is free, and the floor `beside` metres to each side of it.
  isClear(from, to, beside = 0) {
    const [[x, y], [toX, toY]] = [this.toCell(from), this.toCell(to)];
    const length = Math.hypot(toX - x, toY - y) || 1e-9;
    const [alongX, alongY, side] = [(toX - x) / length, (toY - y) / length, beside / this.resolution];
    for (let covered = 0; covered <= length; covered += 0.5) {
      for (const left of [0, side, -side]) {
        if (!this.isFree(x + covered * alongX - left * alongY, y + covered * alongY + left * alongX)) return false;
      }
    }
    return true;
  }

  // The same floor in about `most` cells. One is free only if all of it is, so thin walls stay.
  resampled(most) {
    if (this.#resampled) return this.#resampled;
    const excess = Math.sqrt(this.cells.length / most);
    const [joined, split] = [Math.ceil(excess), Math.max(Math.floor(1 / excess), 1)];
    const [width, height] = [this.width, this.height].map((size) => Math.ceil((size * split) / joined));
    const cells = new Uint8Array(width * height).fill(FREE);
    for (let up = 0; up < this.height * split; up++) {
      const [from, to] = [Math.floor(up / split) * this.width, Math.floor(up / joined) * width];
      for (let across = 0; across < this.width * split; across++) {
        if (this.cells[from + Math.floor(across / split)] !== FREE) cells[to + Math.floor(across / joined)] = OCCUPIED;
      }
    }
    const resolution = (this.resolution * joined) / split;
    this.#resampled = new Terrain({ width, height, resolution, origin: this.origin }, cells);
    return this.#resampled;
  }

  // Makes the pen's units cells, for a picture with a pixel for each.
  layUnder(pen, camera) {
    pen.translate(camera.screenX(this.origin.x), camera.screenY(this.origin.y));
    pen.rotate(-this.origin.yaw);
    pen.scale(this.resolution * camera.scale, -this.resolution * camera.scale);
  }
}
