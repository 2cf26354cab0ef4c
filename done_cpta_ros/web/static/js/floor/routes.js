// Routes: solid where released, dashed where they are a forecast.

import { robotColour } from "../colours.js";
import { isSelected, state } from "../store.js";
import { clamp, line, stroke } from "./pen.js";

const LEGS_IN_ALL = 240; // forecast legs shared among the fleet, so that a large one stays legible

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
  drawLeg(pen, camera, name, stop, restOf(stop.path, pose), emphasis(name));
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
export function restOf(path, { x, y }) {
  let next = 0;
  let least = Infinity;
  for (let n = 1; n < path.length; n++) {
    const [fromX, fromY] = path[n - 1];
    const [across, up] = [path[n][0] - fromX, path[n][1] - fromY];
    const along = clamp(((x - fromX) * across + (y - fromY) * up) / (across ** 2 + up ** 2) || 0, 0, 1);
    const gap = Math.hypot(fromX + along * across - x, fromY + along * up - y);
    if (gap <= least) [next, least] = [n, gap];
  }
  return [[x, y], ...path.slice(next)];
}
