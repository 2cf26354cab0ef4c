"""Parts of the floor that are slow or closed."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.geometry import between, cross, gap, side_of
from done_cpta_ros.floor.occupancy import OccupancyMap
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


def stretches(areas: Iterable[Area], start: Point, end: Point) -> list[tuple[Point, float]]:
    """The way from `start` to `end`, cut where its limit changes: each part's end and limit."""
    slow = [area for area in areas if area.speed < math.inf and area.touches(start, end)]
    shares = {0.0, 1.0}
    for a, b in (side for area in slow for side in area.sides):
        if cross(start, end, a, b):
            before, after = (side_of(a, b, point) for point in (start, end))
            shares.add(before / (before - after))
    parts = []
    for low, high in itertools.pairwise(sorted(shares)):
        middle = between(start, end, (low + high) / 2)
        limit = min((area.speed for area in slow if area.holds(middle)), default=math.inf)
        parts.append((end if high == 1 else between(start, end, high), limit))
    return parts


def walled(floor: OccupancyMap, areas: Iterable[Area]) -> OccupancyMap:
    """The floor with each closed area as an obstacle."""
    if not (closed := [area for area in areas if area.closed]):
        return floor
    shut = np.zeros(floor.free.shape, bool)
    for area in closed:
        rows, columns = floor.to_grid(*np.array(area.polygon, float).T)
        window = _span(rows, len(shut)), _span(columns, len(shut.T))
        row, column = (axis + 0.5 for axis in np.ogrid[window])
        inside = np.zeros(shut[window].shape, bool)
        for r, c, down, across in zip(
            rows, columns, np.roll(rows, -1) - rows, np.roll(columns, -1) - columns, strict=True
        ):
            if down:
                inside ^= ((r > row) != (r + down > row)) & (column < c + (row - r) / down * across)
            share = ((row - r) * down + (column - c) * across) / max(down**2 + across**2, 1e-9)
            share = np.clip(share, 0, 1)
            shut[window] |= np.hypot(row - r - share * down, column - c - share * across) < 0.71
        shut[window] |= inside
    return replace(floor, free=floor.free & ~shut, occupied=floor.occupied | shut)


def _span(values: NDArray[np.float64], size: int) -> slice:
    return slice(*np.clip([values.min() - 1, values.max() + 2], 0, size).astype(int))
