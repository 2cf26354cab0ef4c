// Glides each robot from its last pose to its newest, so that four reports a second look smooth.
// A glide keeps to free floor. Where no short one does, as after a late report, the robot jumps.

import { state } from "../store.js";
import { TURN, clamp } from "./pen.js";
import { bodyRadius } from "./robots.js";
import { siteTerrain } from "./terrain.js";

const LONGEST_BEND = 1.5; // times the straight line

const stillness = matchMedia("(prefers-reduced-motion: reduce)");

export class Motion {
  #glides = new Map();
  #reported = -Infinity;
  #span = 250;
  #moves = false;

  report(robots, now) {
    const shown = new Map(this.at(now).map(({ robot, pose }) => [robot.name, pose]));
    const posed = robots.filter((robot) => robot.pose);
    this.#moves = posed.some(({ name, pose }) => {
      const last = this.#glides.get(name)?.robot.pose;
      return last && (last.x !== pose.x || last.y !== pose.y || last.yaw !== pose.yaw);
    });
    const glideOf = (robot) => glide(robot, shown.get(robot.name) ?? robot.pose, this.#glides.get(robot.name));
    this.#glides = new Map(posed.map((robot) => [robot.name, glideOf(robot)]));
    // A little longer than the gap between reports, so that a late one does not show as a halt.
    this.#span = clamp(1.15 * (now - this.#reported), 200, 600);
    this.#reported = now;
  }

  isMoving(now) {
    return this.#share(now) < 1;
  }

  // Each robot with the pose at which to draw it.
  at(now) {
    const share = this.#share(now);
    return [...this.#glides.values()].map(({ robot, from, via }) => {
      const to = robot.pose;
      const turn = to.yaw - from.yaw - TURN * Math.round((to.yaw - from.yaw) / TURN);
      const first = gap(from, via) / (gap(from, via) + gap(via, to)) || 0;
      const point = share < first ? between(from, via, share / first) : between(via, to, (share - first) / (1 - first || 1));
      return { robot, pose: { ...point, yaw: from.yaw + share * turn } };
    });
  }

  #share(now) {
    return stillness.matches || !this.#moves ? 1 : clamp((now - this.#reported) / this.#span, 0, 1);
  }
}

// Straight, or else round one corner: of its route, its last report, or square to the site.
function glide(robot, from, last) {
  const [terrain, to] = [siteTerrain(), robot.pose];
  const isClear = (start, end) => terrain.isClear(start, end, 0.8 * bodyRadius(robot.name));
  if (!terrain || isClear(from, to)) return { robot, from, via: from };
  const legs = state.routes.get(robot.name)?.stops.slice(0, 2) ?? [];
  const length = (corner) => gap(from, corner) + gap(corner, to);
  const via = [
    ...legs.flatMap((stop) => stop.path.map(([x, y]) => ({ x, y }))),
    last?.robot.pose ?? to,
    { x: from.x, y: to.y },
    { x: to.x, y: from.y },
  ]
    .filter((corner) => length(corner) <= LONGEST_BEND * gap(from, to))
    .sort((a, b) => length(a) - length(b))
    .find((corner) => isClear(from, corner) && isClear(corner, to));
  return via ? { robot, from, via } : { robot, from: to, via: to };
}

const gap = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

const between = (a, b, share) => ({ x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) });
