// What is under the pointer, and the tooltip about it.

import { byId, setText } from "../dom.js";
import { kilograms, number, percent, phrases, sentence, stateName } from "../format.js";
import { state } from "../store.js";
import { stations } from "./places.js";
import { robotRadius } from "./robots.js";

// The robot, station or pick at a point of the screen: its kind, name and description.
export function targetAt(camera, left, top, robots, picks) {
  const nearest = (items, positionOf, within) => {
    let found;
    for (const item of items) {
      const { x, y } = positionOf(item);
      const gap = Math.hypot(camera.screenX(x) - left, camera.screenY(y) - top);
      if (gap < within) [found, within] = [item, gap];
    }
    return found;
  };
  const largest = Math.max(0, ...robots.map(({ robot }) => robotRadius(camera, robot.name)));
  const robot = nearest(robots, ({ pose }) => pose, 1.5 * largest)?.robot;
  if (robot) return { kind: "robot", name: robot.name, lines: aboutRobot(robot) };
  const station = nearest(stations(), ({ position }) => position, 14);
  if (station) {
    const lines = [station.name, station.open === false ? "Closed station" : "Station"];
    return { kind: "station", name: station.name, lines };
  }
  const entry = state.layers.picks && nearest(picks, (position) => position, 6);
  return entry ? { kind: "order", name: entry.order.id, lines: aboutPick(entry) } : null;
}

const aboutRobot = (robot) => [
  phrases(robot.name, stateName(robot.state)),
  phrases(
    `${number(robot.load)} of ${kilograms(robot.max_load)}`,
    robot.battery !== null && `battery ${percent(robot.battery)}`,
  ),
  sentence(robot.reason),
];

const aboutPick = ({ pick, order, dominator }) => [
  `Order ${order.id}`,
  phrases(pick.id, kilograms(pick.demand)),
  dominator && `In the domain of ${dominator}`,
  pick.robot && `${pick.state === "released" ? "Released to" : "Planned for"} ${pick.robot}`,
];

export function showTooltip(camera, target, left, top) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !target;
  byId("moving").classList.toggle("on-target", Boolean(target));
  if (!target) return;
  setText(tooltip, target.lines.filter(Boolean).join("\n"));
  const inward = (at, size) => (at < size / 2 ? "12px" : "calc(-100% - 12px)");
  tooltip.style.left = `${left}px`;
  tooltip.style.top = `${top}px`;
  tooltip.style.translate = `${inward(left, camera.width)} ${inward(top, camera.height)}`;
}
