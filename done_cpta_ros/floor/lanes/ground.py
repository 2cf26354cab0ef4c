"""Free paths on the map under the lanes, which most robots on lanes never need."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.floor.travel import Metric, Point, Travel


def ground_of(
    floor: OccupancyMap, radii: set[float], tolerance: float, anchors: Sequence[Point]
) -> Travel:
    """SciPy and Numba are loaded only for a path, or for a point that is close to a wall."""

    def build() -> Travel:
        from done_cpta_ros.floor.sizes import travel_on

        return travel_on(floor, radii, tolerance, anchors)

    return _Ground(floor, max(radii), build)


class _Ground(Travel):
    def __init__(self, floor: OccupancyMap, radius: float, build: Callable[[], Travel]) -> None:
        self._floor = floor
        self._radius = radius
        self._travel = functools.cache(build)

    def snap(self, point: Point) -> Point:
        return point if self._is_in_the_open(point) else self._travel().snap(point)

    def distance(self, start: Point, goal: Point) -> float:
        return self._travel().distance(start, goal)

    def path(self, start: Point, goal: Point) -> list[Point]:
        return self._travel().path(start, goal)

    def metric(self, points: NDArray[np.float64], passing: int = 0) -> Metric:
        return self._travel().metric(points, passing)

    def region(self, point: Point) -> int:
        return self._travel().region(point)

    def for_radius(self, radius: float | None) -> Travel:
        if radius is None:
            return self._travel()
        return _Ground(self._floor, radius, lambda: self._travel().for_radius(radius))

    def _is_in_the_open(self, point: Point) -> bool:
        (row, column), free = self._floor.to_grid(*point), self._floor.free
        cells = self._radius / self._floor.resolution + 1.3
        if not (cells <= row < len(free) - cells and cells <= column < len(free.T) - cells):
            return False
        top, left = int(row - cells), int(column - cells)
        window = free[top : math.ceil(row + cells), left : math.ceil(column + cells)]
        rows, columns = np.nonzero(~window)
        return not (np.hypot(rows + top + 0.5 - row, columns + left + 0.5 - column) < cells).any()
