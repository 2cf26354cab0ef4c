// Robots: an arrow for the heading, a ring for the load, and a mark for trouble.

import { floorColour, robotColour } from "../colours.js";
import { TONES } from "../format.js";
import { isSelected, state } from "../store.js";
import { trafficOf } from "../traffic.js";
import { TURN, circle, clamp, fill, label, stroke } from "./pen.js";

const NAMES_SHOWN = 40; // with more robots than this in view, only the selected one is named
const ARROW = [[0.68, 0], [-0.45, 0.5], [-0.2, 0], [-0.45, -0.5]];
const USUAL_RADIUS = 0.3; // metres, of a robot that the site file does not list

const lists = new WeakMap();

// What the site file says of a robot, if it lists it.
export function listed(name) {
  const { robots } = state.site;
  if (!lists.has(robots)) lists.set(robots, new Map(robots.map((robot) => [robot.name, robot])));
  return lists.get(robots).get(name);
}

export const bodyRadius = (name) => listed(name)?.radius ?? USUAL_RADIUS;

// Of its disc, in pixels. With the rings round that it is as large as its body, within legible limits.
export const robotRadius = (camera, name) => clamp(0.75 * bodyRadius(name) * camera.scale, 5, 30);

export function drawRobots(pen, camera, shown) {
  const inView = shown.filter(({ pose }) => camera.sees(pose, 60));
  for (const { robot, pose } of inView) {
    const [x, y] = [camera.screenX(pose.x), camera.screenY(pose.y)];
    const radius = robotRadius(camera, robot.name);
    drawRobot(pen, robot, x, y, pose.yaw, radius);
    if (inView.length <= NAMES_SHOWN || isSelected("robot", robot.name)) {
      label(pen, robot.name, x, y - 1.45 * radius - 8, floorColour("ink"));
    }
  }
}

function drawRobot(pen, robot, x, y, yaw, radius) {
  const colour = robotColour(robot.state === "offline" ? "" : robot.name);
  const ground = floorColour("ground");
  circle(pen, x, y, 1.45 * radius);
  fill(pen, ground);
  if (isSelected("robot", robot.name)) stroke(pen, floorColour("ink"), 2);
  const inTraffic = trafficOf(robot.name)?.state;
  if (inTraffic === "uncoordinated") {
    circle(pen, x, y, 1.45 * radius + 3);
    pen.setLineDash([4, 4]);
    stroke(pen, floorColour("warning"), 2);
    pen.setLineDash([]);
  }
  circle(pen, x, y, radius);
  fill(pen, colour);

  if (robot.load > 0) {
    const share = Math.min(robot.load / robot.max_load, 1);
    pen.beginPath();
    pen.arc(x, y, 1.27 * radius, -TURN / 4, (share - 1 / 4) * TURN);
    stroke(pen, floorColour("ink"), 0.26 * radius);
  }

  const [cos, sin] = [radius * Math.cos(yaw), radius * Math.sin(yaw)];
  pen.beginPath();
  for (const [ahead, left] of ARROW) pen.lineTo(x + ahead * cos - left * sin, y - ahead * sin - left * cos);
  fill(pen, ground);

  const tone = inTraffic === "stuck" ? "bad" : TONES[robot.state];
  if (tone && tone !== "active") {
    circle(pen, x + radius, y + radius, Math.max(0.45 * radius, 3.5));
    fill(pen, floorColour(tone));
    stroke(pen, ground, 1.5);
  }
}
