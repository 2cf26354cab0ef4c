"""A pose in the plane."""

from __future__ import annotations

import math
from typing import NamedTuple


class Pose(NamedTuple):
    """A place and a heading."""

    x: float
    y: float
    yaw: float = 0.0

    @property
    def point(self) -> tuple[float, float]:
        return (self.x, self.y)


def apart(a: Pose, b: Pose) -> float:
    return math.hypot(a.x - b.x, a.y - b.y)


def turned(a: Pose, b: Pose) -> float:
    """Radians to the left from the heading of `a` to that of `b`."""
    return math.remainder(b.yaw - a.yaw, math.tau)


def compose(origin: Pose, pose: Pose) -> Pose:
    """Where `pose` is, if it counts from `origin`."""
    cos, sin = math.cos(origin.yaw), math.sin(origin.yaw)
    return Pose(
        origin.x + cos * pose.x - sin * pose.y,
        origin.y + sin * pose.x + cos * pose.y,
        math.remainder(origin.yaw + pose.yaw, math.tau),
    )


def origin_of(counted: Pose, actual: Pose) -> Pose:
    """The origin from which `counted` leads to `actual`."""
    cos, sin = math.cos(counted.yaw), math.sin(counted.yaw)
    back = Pose(-cos * counted.x - sin * counted.y, sin * counted.x - cos * counted.y, -counted.yaw)
    return compose(actual, back)
