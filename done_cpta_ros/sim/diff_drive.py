"""Differential-drive bases that know nothing but velocity commands, and what they bump into."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import cKDTree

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

    @property
    def is_still(self) -> bool:
        return not (self.forward or self.turn or any(self._wanted))

    def command(self, forward: float, turn: float) -> None:
        limits = self._limits
        if math.isfinite(forward) and math.isfinite(turn):
            self._wanted = (_within(forward, limits.speed), _within(turn, limits.turn_rate))

    def step(self, seconds: float) -> None:
        self.forward += _within(self._wanted[0] - self.forward, self._limits.acceleration * seconds)
        self.turn += _within(self._wanted[1] - self.turn, TURN_ACCELERATION * seconds)
        if not (self.forward or self.turn):
            return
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
        self._radii = radii = np.array([base.radius for base in self.bases.values()])
        self._least = np.triu(radii[:, None] + radii, 1)  # metres between centres, a pair once
        self._walls = None if site.floor is None else _wall_centres(site.floor)
        self._looked_from, self._room = np.zeros(len(radii), np.complex128), np.zeros(len(radii))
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
        names, bases = list(self.bases), self.bases.values()
        centres = np.array([complex(base.pose.x, base.pose.y) for base in bases])
        ones, others = (np.abs(centres[:, None] - centres) < self._least).nonzero()
        found = [f"{names[a]} touches {names[b]}" for a, b in zip(ones, others, strict=True)]
        return found + [f"{names[at]} touches a wall" for at in self._on_walls(centres)]

    def _on_walls(self, centres: NDArray[np.complex128]) -> list[int]:
        """A robot is looked at again only once it has driven as far as it had room."""
        (due,) = (np.abs(centres - self._looked_from) >= self._room).nonzero()
        if self._walls is None or not len(due):
            return []
        self._looked_from[due] = moved = centres[due]
        metres, _ = self._walls.query(np.column_stack((moved.real, moved.imag)))
        self._room[due] = metres - self._radii[due]
        return list(due[self._room[due] < 0])


def _wall_centres(floor: OccupancyMap) -> cKDTree:
    """Of the occupied cells that a robot can meet first."""
    cells = np.argwhere(floor.occupied & ~ndimage.binary_erosion(floor.occupied))
    rows, columns = cells.T.astype(np.float64) + 0.5
    return cKDTree(np.column_stack(floor.to_site(rows, columns)))


def _within(value: float, limit: float) -> float:
    return limit if value > limit else -limit if value < -limit else value
