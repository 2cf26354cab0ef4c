// What is under the pointer, and the tooltip about it.

import { byId, setText } from "../dom.js";
import { kilograms, number, percent, phrases, sentence, stateName } from "../format.js";
import { state } from "../store.js";
import { aboutTraffic, reasonOf } from "../traffic.js";
import { stations } from "./places.js";
import { listed, robotRadius } from "./robots.js";

// The robot, station, pick or location at a point of the screen: its kind, name and description.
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
  const docks = state.site.stations.flatMap(({ name, position, berths }) => [position, ...berths].map((at) => ({ name, ...at })));
  const dock = nearest(docks, (position) => position, 14);
  const station = dock && stations().find(({ name }) => name === dock.name);
  if (station) {
    const lines = [station.name, station.open === false ? "Closed station" : "Station"];
    return { kind: "station", name: station.name, lines };
  }
  const entry = state.layers.picks && nearest(picks, (position) => position, 6);
  if (entry) return { kind: "order", name: entry.order.id, lines: aboutPick(entry) };
  const location = state.layers.locations && nearest(state.site.locations, ({ position }) => position, 6);
  return location ? { kind: "location", ...location, lines: aboutLocation(location) } : null;
}

const aboutRobot = (robot) => [
  phrases(robot.name, stateName(robot.state)),
  phrases(
    `${number(robot.load)} of ${kilograms(robot.max_load)}`,
    robot.battery !== null && `battery ${percent(robot.battery)}`,
  ),
  aboutTraffic(robot.name),
  listed(robot.name)?.tags.length && `Tags: ${listed(robot.name).tags.join(", ")}`,
  sentence(reasonOf(robot)),
];

function aboutLocation({ name, needs }) {
  if (!needs.length) return [name, "Location"];
  const able = state.site.robots.filter(({ tags }) => needs.every((need) => tags.includes(need)));
  return [name, `Needs ${needs.join(", ")}`, `Served by ${able.map((robot) => robot.name).join(", ") || "no listed robot"}`];
}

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
