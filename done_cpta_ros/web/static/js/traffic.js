// Reading the allocator's traffic state.

import { state } from "./store.js";

const indexes = new WeakMap();

// From x, y, x, y and so on to [[x, y], [x, y], ...].
export const pairs = (flat) => Array.from({ length: flat.length / 2 }, (_, n) => [flat[2 * n], flat[2 * n + 1]]);

export const areas = () => state.traffic?.areas ?? [];

// Undefined on a site without lanes.
export function trafficOf(name) {
  const { traffic } = state;
  if (!traffic) return undefined;
  if (!indexes.has(traffic)) indexes.set(traffic, new Map(traffic.robots.map((robot) => [robot.name, robot])));
  return indexes.get(traffic).get(name);
}

// What is worth saying of a robot in traffic, if anything.
export function aboutTraffic(name) {
  const { state: own, waiting_for: other } = trafficOf(name) ?? {};
  const words = {
    waiting: other ? `Waits for ${other}` : "Waits for a free way",
    stuck: "Stuck: the others go round it",
    uncoordinated: "Uncoordinated: the others keep clear of it",
    off_floor: "Off the floor: resume it once it is back",
  };
  return words[own] ?? "";
}

// The allocator's reason for a robot's state, unless that only repeats `aboutTraffic`.
export const reasonOf = ({ name, reason }) => (aboutTraffic(name) && /^it (waits for|is uncoordinated)/.test(reason) ? "" : reason);

// Where robots have waited, worst first.
export function lostPlaces() {
  const { lost_x: x = [], lost_y: y, lost_seconds: seconds } = state.traffic ?? {};
  return x.map((_, n) => ({ name: `${x[n]},${y[n]}`, x: x[n], y: y[n], seconds: seconds[n] })).filter((place) => place.seconds > 0);
}
