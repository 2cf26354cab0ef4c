// Traffic as it moves: the floor that robots hold, whom they wait for, and where time is lost.

import { floorColour, robotColour } from "../colours.js";
import { duration } from "../format.js";
import { isSelected, state } from "../store.js";
import { lostPlaces, pairs, trafficOf } from "../traffic.js";
import { circle, clamp, fill, label, line, stroke } from "./pen.js";
import { robotRadius } from "./robots.js";
import { nearestSide } from "./routes.js";
import { siteTerrain } from "./terrain.js";

const LABELLED = 3; // of the places where time is lost

export function drawHeld(pen, camera, shown, emphasis) {
  const poses = posesOf(shown);
  pen.lineCap = "round";
  for (const { name, held, reach, ahead } of state.traffic?.robots ?? []) {
    if (!held.length) continue;
    const [[x, y], ...rest] = withGlide(pairs(held), poses.get(name), reach);
    pen.globalAlpha = 0.22 * emphasis(name);
    line(pen, camera, [[x - 1e-3, y], [x, y], ...rest]); // a line of no length would not be drawn
    stroke(pen, robotColour(name), 2 * reach * camera.scale);
    pen.globalAlpha = 1;
    if (!isSelected("robot", name)) continue;
    pen.setLineDash([0, 6]);
    line(pen, camera, pairs(ahead));
    stroke(pen, robotColour(name), 3);
    pen.setLineDash([]);
  }
}

const posesOf = (shown) => new Map(shown.map(({ robot, pose }) => [robot.name, pose]));

// A gliding robot is drawn a report behind, on floor that it held a moment ago.
function withGlide(held, pose, reach) {
  if (!pose || nearestSide([held[0], ...held], pose).gap < reach / 2) return held;
  const [x, y] = held[0];
  return siteTerrain()?.isClear(pose, { x, y }, reach / 2) === false ? held : [[pose.x, pose.y], ...held];
}

// An arrow from each waiting robot to the one that it waits for.
export function drawWaits(pen, camera, shown) {
  const poses = posesOf(shown);
  for (const [name, from] of poses) {
    const other = trafficOf(name)?.waiting_for;
    const to = poses.get(other);
    if (!to) continue;
    const length = Math.hypot(to.x - from.x, to.y - from.y) * camera.scale - 1.45 * robotRadius(camera, other);
    pen.save();
    pen.translate(camera.screenX(from.x), camera.screenY(from.y));
    pen.rotate(-Math.atan2(to.y - from.y, to.x - from.x));
    pen.beginPath();
    for (const [x, y] of [[0, -1], [length - 8, -1], [length - 8, -5], [length, 0], [length - 8, 5], [length - 8, 1], [0, 1]]) {
      pen.lineTo(x, y);
    }
    fill(pen, floorColour("ink"));
    pen.restore();
  }
}

// A disc's area is the time that robots have waited there.
export function drawLost(pen, camera) {
  const places = lostPlaces();
  const largest = clamp(1.1 * camera.scale, 12, 48);
  for (const place of places) {
    circle(pen, camera.screenX(place.x), camera.screenY(place.y), largest * Math.sqrt(place.seconds / places[0].seconds));
    pen.globalAlpha = 0.3;
    fill(pen, floorColour("bad"));
    pen.globalAlpha = 1;
    if (isSelected("place", place.name)) stroke(pen, floorColour("ink"), 2);
  }
  for (const { x, y, seconds } of places.slice(0, LABELLED)) {
    label(pen, duration(seconds), camera.screenX(x), camera.screenY(y), floorColour("bad"));
  }
}
