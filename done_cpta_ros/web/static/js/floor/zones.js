// The paper's domain zones: each part of the free floor takes the colour of the robot that
// dominates the nearest waiting pick. Nearest is by the way round the racks.

import { robotColour } from "../colours.js";
import { state } from "../store.js";
import { boundsOf } from "./camera.js";
import { asPixel } from "./pen.js";
import { FREE, openTerrain, siteTerrain } from "./terrain.js";

const MOST_CELLS = 260000;
const OPACITY = 0.15;
const PADDING = 2; // metres round the places of a site that has no map
const [STRAIGHT, DIAGONAL] = [5, 7]; // the lengths of steps between cells
const NOBODY = -1;

const sheet = new OffscreenCanvas(1, 1);
let shared = {}; // the division, which stands until the next plan

export function drawZones(pen, camera, emphasis) {
  const { domains, site } = state;
  if (!domains?.x.length) return;
  if (shared.domains !== domains || shared.site !== site) {
    const grid = siteTerrain()?.resampled(MOST_CELLS) ?? openTerrain(openBounds(), MOST_CELLS);
    shared = { domains, site, grid, owners: divide(grid, domains) };
  }
  const tints = domains.robots.map((robot) => asPixel(robotColour(robot), OPACITY * emphasis(robot)));
  if (shared.tints !== tints.join()) paint(shared, tints);
  shared.tints = tints.join();
  pen.save();
  shared.grid.layUnder(pen, camera);
  pen.drawImage(sheet, 0, 0);
  pen.restore();
}

function openBounds() {
  const { site, domains } = state;
  const places = [...site.stations, ...site.locations].map((place) => place.position);
  const picks = domains.x.map((x, n) => ({ x, y: domains.y[n] }));
  return boundsOf([...places, ...site.robots.map((robot) => robot.start), ...picks], PADDING);
}

function paint({ grid: { width, height }, owners }, tints) {
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let at = 0; at < pixels.length; at++) {
    if (owners[at] !== NOBODY) pixels[at] = tints[owners[at]];
  }
  Object.assign(sheet, { width, height }).getContext("2d").putImageData(image, 0, 0);
}

// Each cell's robot: Dijkstra from all picks at once, with a bucket for each distance. A cell that
// is not free gets the colour that reaches it, and passes none on: the map covers what is not floor.
function divide(grid, { x, y, dominant }) {
  const { width, height, cells } = grid;
  const owners = new Int16Array(cells.length).fill(NOBODY);
  const distances = new Int32Array(cells.length).fill(2 ** 30);
  const buckets = Array.from({ length: DIAGONAL + 1 }, () => []);
  let queued = 0;
  const offer = (at, distance, owner) => {
    if (distance >= distances[at]) return;
    distances[at] = distance;
    owners[at] = owner;
    if (cells[at] !== FREE) return;
    buckets[distance % buckets.length].push(at);
    queued++;
  };
  dominant.forEach((robot, pick) => {
    const at = robot === NOBODY ? undefined : cellBeside(grid, { x: x[pick], y: y[pick] });
    if (at !== undefined) offer(at, 0, robot);
  });
  for (let distance = 0; queued; distance++) {
    const bucket = buckets[distance % buckets.length];
    for (const at of bucket) {
      if (distances[at] !== distance) continue;
      const [column, owner] = [at % width, owners[at]];
      for (let up = at < width ? 0 : -width; up <= (at < (height - 1) * width ? width : 0); up += width) {
        for (let across = column ? -1 : 0; across <= (column < width - 1 ? 1 : 0); across++) {
          if (!up || !across) offer(at + up + across, distance + STRAIGHT, owner);
          else if (cells[at + up] === FREE || cells[at + across] === FREE) offer(at + up + across, distance + DIAGONAL, owner);
        }
      }
    }
    queued -= bucket.length;
    bucket.length = 0;
  }
  return owners;
}

// The cell of a pick may hold a part of its rack. Then it takes a neighbour on its own side.
function cellBeside(grid, pick) {
  const [across, up] = grid.toCell(pick).map(Math.floor);
  for (const [right, above] of [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]]) {
    const cell = [across + right + 0.5, up + above + 0.5];
    const inSight = () => !(right || above) || (siteTerrain()?.isClear(pick, grid.toWorld(cell)) ?? true);
    if (grid.isFree(...cell) && inSight()) return (up + above) * grid.width + across + right;
  }
}
