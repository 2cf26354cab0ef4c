"""A pose in the plane."""

from __future__ import annotations

from typing import NamedTuple


class Pose(NamedTuple):
    """A place and a heading."""

    x: float
    y: float
    yaw: float = 0.0

    @property
    def point(self) -> tuple[float, float]:
        return (self.x, self.y)
