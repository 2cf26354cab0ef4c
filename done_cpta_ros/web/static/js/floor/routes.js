// Routes: solid where released, dashed where they are a forecast.

import { robotColour } from "../colours.js";
import { isSelected, state } from "../store.js";
import { pairs, trafficOf } from "../traffic.js";
import { clamp, line, stroke } from "./pen.js";
import { siteTerrain } from "./terrain.js";

const LEGS_IN_ALL = 240; // forecast legs shared among the fleet, so that a large one stays legible
const AT_STOP = 0.15; // metres

// Every leg but each robot's first, which shrinks as it drives and so is drawn with it.
export function drawLaterLegs(pen, camera, emphasis) {
  const robots = state.fleet?.robots ?? [];
  const share = Math.ceil(LEGS_IN_ALL / robots.length);
  for (const { name } of robots) {
    const stops = state.routes.get(name)?.stops ?? [];
    const whole = isSelected("robot", name);
    const released = stops.filter((stop) => stop.released).length;
    for (let n = 1; n < (whole ? stops.length : Math.min(stops.length, released + share)); n++) {
      const straight = [stops[n - 1].pose, stops[n].pose].map(({ x, y }) => [x, y]);
      if (stops[n].path.length) drawLeg(pen, camera, name, stops[n], stops[n].path, emphasis(name));
      else if (whole) drawLeg(pen, camera, name, stops[n], straight, 0.5);
    }
  }
}

export function drawFirstLeg(pen, camera, name, pose, emphasis) {
  const stop = state.routes.get(name)?.stops[0];
  if (!stop?.path.length) return;
  drawLeg(pen, camera, name, stop, restOf(plannedWay(name, stop), pose), emphasis(name));
}

// On lanes a robot's moves may leave the shortest path. They reach only so far ahead.
function plannedWay(name, stop) {
  const { held = [], ahead = [], state: own } = trafficOf(name) ?? {};
  if (!held.length || !["moving", "waiting"].includes(own)) return stop.path;
  const moves = pairs([...held, ...ahead.slice(2)]);
  const there = moves.findIndex(([x, y]) => Math.hypot(x - stop.pose.x, y - stop.pose.y) < AT_STOP);
  if (there >= 0) return moves.slice(0, there + 1);
  const [x, y] = moves.at(-1);
  const { next, gap } = nearestSide(stop.path, { x, y });
  return gap < AT_STOP ? [...moves, ...stop.path.slice(next)] : moves;
}

function drawLeg(pen, camera, robot, { released }, path, emphasis) {
  if (!state.layers[released ? "released" : "forecast"]) return;
  const width = clamp(0.11 * camera.scale, 1.6, 3.5);
  pen.globalAlpha = Math.min((released ? 1 : 0.6) * emphasis, 1);
  pen.setLineDash(released ? [] : [4, 4]);
  pen.lineCap = released ? "round" : "butt";
  line(pen, camera, path);
  stroke(pen, robotColour(robot), released ? width : Math.max(width / 2, 1));
  pen.setLineDash([]);
  pen.globalAlpha = 1;
}

// The path from where the robot is, without the part that it has driven.
function restOf(path, pose) {
  const { next, x, y, gap } = nearestSide(path, pose);
  const joins = gap < AT_STOP || (siteTerrain()?.isClear(pose, { x, y }) ?? true);
  return [...(joins ? [[pose.x, pose.y]] : []), [x, y], ...path.slice(next)];
}

// The nearest point of a path, how far off it is, and the corner that follows it.
export function nearestSide(path, point) {
  let nearest = { next: 0, x: path[0][0], y: path[0][1], gap: Infinity };
  for (let next = 1; next < path.length; next++) {
    const [fromX, fromY] = path[next - 1];
    const [across, up] = [path[next][0] - fromX, path[next][1] - fromY];
    const along = clamp(((point.x - fromX) * across + (point.y - fromY) * up) / (across ** 2 + up ** 2) || 0, 0, 1);
    const [x, y] = [fromX + along * across, fromY + along * up];
    const gap = Math.hypot(x - point.x, y - point.y);
    if (gap <= nearest.gap) nearest = { next, x, y, gap };
  }
  return nearest;
}
