"""Differential-drive bases that know nothing but velocity commands, and what they bump into."""

from __future__ import annotations

import itertools
import math

import numpy as np

from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import RobotSpec, Site
from done_cpta_ros.robot.driving.steering import Limits

STEP = 0.1  # seconds between a follower's commands, by default
TURN_ACCELERATION = 8.0  # rad/s²


class Base:
    """Like Gazebo's, it keeps its last command for ever."""

    def __init__(self, spec: RobotSpec, pose: Pose) -> None:
        self.pose = pose
        self.radius = spec.radius
        self.forward = self.turn = 0.0
        self._limits = Limits.of(spec)
        self._wanted = (0.0, 0.0)

    def command(self, forward: float, turn: float) -> None:
        limits = self._limits
        if math.isfinite(forward) and math.isfinite(turn):
            self._wanted = (_within(forward, limits.speed), _within(turn, limits.turn_rate))

    def step(self, seconds: float) -> None:
        self.forward += _within(self._wanted[0] - self.forward, self._limits.acceleration * seconds)
        self.turn += _within(self._wanted[1] - self.turn, TURN_ACCELERATION * seconds)
        x, y, yaw = self.pose
        metres, heading = self.forward * seconds, yaw + self.turn * seconds / 2
        self.pose = Pose(
            x + metres * math.cos(heading),
            y + metres * math.sin(heading),
            math.remainder(yaw + self.turn * seconds, math.tau),
        )


class Bases:
    """A base for each robot of a site. Nothing stops them: `contacts` tells what went wrong."""

    def __init__(self, site: Site) -> None:
        self.bases = {name: Base(spec, spec.start) for name, spec in site.robots.items()}
        self._floor = site.floor
        self._touching: list[str] = []

    def step(self, seconds: float) -> None:
        for base in self.bases.values():
            base.step(seconds)

    def new_contacts(self) -> list[str]:
        """Those that have begun since the last call."""
        before, self._touching = self._touching, self.contacts()
        return [contact for contact in self._touching if contact not in before]

    def contacts(self) -> list[str]:
        """Each overlap of a robot's circle with another's, or with an occupied cell's centre."""
        found = [
            f"{one} touches {other}"
            for (one, a), (other, b) in itertools.combinations(self.bases.items(), 2)
            if math.dist(a.pose.point, b.pose.point) < a.radius + b.radius
        ]
        if (floor := self._floor) is not None:
            touching = (name for name, base in self.bases.items() if _on_wall(base, floor))
            found += [f"{name} touches a wall" for name in touching]
        return found


def _on_wall(base: Base, floor: OccupancyMap) -> bool:
    row, column = floor.to_grid(base.pose.x, base.pose.y)
    reach = base.radius / floor.resolution
    top, left = max(int(row - reach), 0), max(int(column - reach), 0)
    window = floor.occupied[top : int(row + reach) + 1, left : int(column + reach) + 1]
    if not window.any():
        return False
    rows, columns = np.nonzero(window)
    return bool((np.hypot(rows + top + 0.5 - row, columns + left + 0.5 - column) < reach).any())


def _within(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
