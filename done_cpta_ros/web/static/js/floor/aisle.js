// The floor that an operator means by a click or a drag, as a polygon of x, y, x, y and so on.

import { siteTerrain } from "./terrain.js";

const WIDEST_AISLE = 5; // metres
const SPOT = 1; // metres round a click on open floor
const INSET = 0.3; // metres at an aisle's ends, so that closing it leaves the cross aisles open

// The whole aisle round a point: as far as the racks on both sides go on. Elsewhere a square.
export function aisleAt(point) {
  const terrain = siteTerrain();
  const cell = terrain?.toCell(point);
  const found = terrain?.isFree(...cell) && [0, 1].map((axis) => aisleAlong(terrain, cell, axis)).find(Boolean);
  if (found) return flat(found.map((corner) => terrain.toWorld(corner)));
  return rectangle({ x: point.x - SPOT, y: point.y - SPOT }, { x: point.x + SPOT, y: point.y + SPOT });
}

export const rectangle = (from, to) => flat([from, { x: to.x, y: from.y }, to, { x: from.x, y: to.y }]);

const flat = (corners) => corners.flatMap(({ x, y }) => [x, y].map((value) => Number(value.toFixed(2))));

// The corners in cells, if an aisle runs along that axis of the map.
function aisleAlong(terrain, cell, axis) {
  const [start, middle] = [cell[axis], cell[1 - axis]].map(Math.floor);
  const ordered = (along, across) => (axis ? [across, along] : [along, across]);
  const most = WIDEST_AISLE / terrain.resolution;
  const wall = (along, step) => {
    let across = middle;
    while (terrain.isFree(...ordered(along, across + step)) && Math.abs(across - middle) < 2 * most) across += step;
    return across;
  };
  const [low, high] = [wall(start, -1), wall(start, 1)];
  const width = high + 1 - low;
  if (width > most) return null;
  const goesOn = (along) => terrain.isFree(...ordered(along, middle)) && wall(along, 1) - wall(along, -1) < 1.5 * width;
  let [first, last] = [start, start];
  while (goesOn(first - 1)) first--;
  while (goesOn(last + 1)) last++;
  const inset = INSET / terrain.resolution;
  if (last - first < Math.max(width, 3 * inset)) return null;
  const [from, to] = [first + inset, last + 1 - inset];
  return [ordered(from, low), ordered(to, low), ordered(to, high + 1), ordered(from, high + 1)];
}
