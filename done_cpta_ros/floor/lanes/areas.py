"""Parts of the floor that are slow or closed."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.geometry import gap
from done_cpta_ros.floor.travel import Point

MAX_CORNERS = 200
MAX_AREAS = 1000
_MAX_COORDINATE = 1e7


@dataclass(frozen=True)
class Area:
    """A polygon. Its speed limit holds for a robot's centre, and its closure for all of a robot."""

    polygon: tuple[Point, ...]
    speed: float = math.inf  # metres a second
    closed: bool = False

    def __post_init__(self) -> None:
        if not 3 <= len(self.polygon) <= MAX_CORNERS:
            raise InputError(
                f"the polygon has {len(self.polygon)} corners; it takes 3 to {MAX_CORNERS}"
            )
        if not all(abs(value) <= _MAX_COORDINATE for corner in self.polygon for value in corner):
            raise InputError(f"each corner must be within {_MAX_COORDINATE:g} m of the origin")
        (x, y), sides = self.polygon[0], self.sides
        if not any((a[0] - x) * (b[1] - y) != (a[1] - y) * (b[0] - x) for a, b in sides):
            raise InputError("the polygon's corners are all on one line")
        if not self.speed > 0:
            raise InputError(f"speed is {self.speed:g}; give more than zero, or close the area")

    @cached_property
    def sides(self) -> list[tuple[Point, Point]]:
        return list(zip(self.polygon, (*self.polygon[1:], self.polygon[0]), strict=True))

    @cached_property
    def box(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest."""
        xs, ys = zip(*self.polygon, strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    def holds(self, point: Point) -> bool:
        x, y = point
        crossings = sum(
            (a[1] > y) != (b[1] > y) and x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
            for a, b in self.sides
        )
        return crossings % 2 == 1

    def touches(self, start: Point, end: Point, radius: float = 0.0) -> bool:
        """Whether a disc that goes from `start` to `end` is ever on the area."""
        left, bottom, right, top = self.box
        if (
            max(start[0], end[0]) + radius < left
            or min(start[0], end[0]) - radius > right
            or max(start[1], end[1]) + radius < bottom
            or min(start[1], end[1]) - radius > top
        ):
            return False
        return self.holds(start) or any(gap(start, end, *side) <= radius for side in self.sides)


def speed_limit(areas: Iterable[Area], start: Point, end: Point) -> float:
    """The lowest limit on the way from `start` to `end`."""
    slow = (area for area in areas if area.speed < math.inf)
    return min((area.speed for area in slow if area.touches(start, end)), default=math.inf)
