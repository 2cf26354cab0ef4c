"""What blocks floor without having a plan: closed areas, and robots that keep to none."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

from done_cpta_ros.floor.lanes.areas import Area
from done_cpta_ros.floor.lanes.geometry import gap, off
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.traffic.snags import Snags


class Obstacle(NamedTuple):
    """A robot at the first point of `way`, which may drive along the rest."""

    way: tuple[Point, ...]
    radius: float

    def bars(self, start: Point, end: Point, reach: float) -> bool:
        here, least = self.way[0], self.radius + reach
        if (metres := off(here, start, end)) < least and metres < math.dist(here, start) - 1e-9:
            return True
        if len(self.way) == 1:
            return False
        sides = list(itertools.pairwise(self.way))
        if min(off(start, *side) for side in sides) < least:
            return False  # who is in its way may leave
        return any(gap(start, end, *side) < least for side in sides)


class Barriers:
    """Each is known by its name."""

    def __init__(self) -> None:
        self.closed: dict[str, Area] = {}
        self.obstacles: dict[str, Obstacle] = {}
        self.snags = Snags()

    def __bool__(self) -> bool:
        return bool(self.closed or self.obstacles)

    def lasting(self, start: Point, end: Point, reach: float, own: str = "") -> str:
        """The closed area or standing obstacle that bars this move; empty for none."""
        for name, area in self.closed.items():
            if area.touches(start, end, reach) and not area.touches(start, start, reach):
                return name  # who is inside may leave
        for name, obstacle in self.obstacles.items():
            if len(obstacle.way) == 1 and name != own and obstacle.bars(start, end, reach):
                return name
        return ""

    def passing(self, start: Point, end: Point, reach: float) -> str:
        """The moving obstacle that bars this move for now; empty for none."""
        moving = (item for item in self.obstacles.items() if len(item[1].way) > 1)
        return next((name for name, one in moving if one.bars(start, end, reach)), "")

    def covers(self, point: Point, reach: float) -> str:
        """The closed area that a robot would be on at this point; empty for none."""
        areas = self.closed.items()
        return next((name for name, area in areas if area.touches(point, point, reach)), "")
