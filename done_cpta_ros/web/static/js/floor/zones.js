// The paper's domain zones: the floor near each waiting pick, in the colour of its dominant robot.

import { robotColour } from "../colours.js";
import { state } from "../store.js";
import { boundsOf } from "./camera.js";
import { TURN, clamp, fill } from "./pen.js";

const SIDES = 20;
const RIM = Array.from({ length: SIDES }, (_, n) => [Math.cos((n * TURN) / SIDES), Math.sin((n * TURN) / SIDES)]);

let cached = { domains: null };

export function drawZones(pen, camera, emphasis) {
  const { domains } = state;
  if (!domains) return;
  if (cached.domains !== domains) cached = { domains, zones: zonesOf(domains) };
  for (const [robot, cells] of cached.zones) {
    pen.globalAlpha = 0.15 * emphasis(robot);
    pen.beginPath();
    for (const cell of cells) {
      pen.moveTo(camera.screenX(cell.at(-1)[0]), camera.screenY(cell.at(-1)[1]));
      for (const [x, y] of cell) pen.lineTo(camera.screenX(x), camera.screenY(y));
    }
    fill(pen, robotColour(robot));
  }
  pen.globalAlpha = 1;
}

// For each robot, the Voronoi cells of its picks, cut off at about the distance between picks.
export function zonesOf({ x, y, dominant, robots }) {
  const unique = new Map(x.map((_, n) => [`${x[n]},${y[n]}`, { x: x[n], y: y[n], robot: robots[dominant[n]] }]));
  const picks = [...unique.values()];
  const { left, right, bottom, top } = boundsOf(picks, 4);
  const spacing = Math.sqrt(((right - left) * (top - bottom)) / picks.length);
  const reach = clamp(0.9 * spacing, 0.5, Math.max(2.5, (right - left) / 25));

  const square = (pick) => [pick.x - left, pick.y - bottom].map((at) => Math.floor(at / (2 * reach)));
  const squares = Map.groupBy(picks, (pick) => square(pick).join());
  const cellOf = (pick) => {
    let cell = RIM.map(([across, up]) => [pick.x + reach * across, pick.y + reach * up]);
    const [column, row] = square(pick);
    for (let n = 0; n < 9; n++) {
      const near = squares.get(`${column - 1 + (n % 3)},${row - 1 + Math.floor(n / 3)}`) ?? [];
      for (const other of near) if (other !== pick) cell = nearerHalf(cell, pick, other);
    }
    return cell;
  };
  const dominated = Map.groupBy(picks.filter((pick) => pick.robot), (pick) => pick.robot);
  return new Map([...dominated].map(([robot, own]) => [robot, own.map(cellOf)]));
}

// The part of a convex cell that is nearer to `pick` than to `other`.
function nearerHalf(cell, pick, other) {
  const across = other.x - pick.x;
  const up = other.y - pick.y;
  const limit = (across * across + up * up) / 2;
  const beyond = (corner) => (corner[0] - pick.x) * across + (corner[1] - pick.y) * up - limit;
  if (cell.every((corner) => beyond(corner) <= 0)) return cell;
  const half = [];
  let last = cell.at(-1);
  for (const corner of cell) {
    const from = beyond(last);
    const to = beyond(corner);
    if (from > 0 !== to > 0) {
      const share = from / (from - to);
      half.push([last[0] + share * (corner[0] - last[0]), last[1] + share * (corner[1] - last[1])]);
    }
    if (to <= 0) half.push(corner);
    last = corner;
  }
  return half;
}
