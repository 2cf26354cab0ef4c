// Glides each robot from its last pose to its newest, so that four reports a second look smooth.

import { TURN, clamp } from "./pen.js";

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
    this.#glides = new Map(posed.map((robot) => [robot.name, { robot, from: shown.get(robot.name) ?? robot.pose }]));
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
    return [...this.#glides.values()].map(({ robot, from }) => {
      const { x, y, yaw } = robot.pose;
      const turn = yaw - from.yaw - TURN * Math.round((yaw - from.yaw) / TURN);
      const pose = { x: from.x + share * (x - from.x), y: from.y + share * (y - from.y), yaw: from.yaw + share * turn };
      return { robot, pose };
    });
  }

  #share(now) {
    return stillness.matches || !this.#moves ? 1 : clamp((now - this.#reported) / this.#span, 0, 1);
  }
}
