"""Travel along a site's lanes."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.errors import UnreachableError
from done_cpta_ros.floor.lanes.layout import Layout
from done_cpta_ros.floor.travel import MATRIX, Metric, Point, Travel


class LaneTravel(Travel):
    """As a robot of `radius` travels; by default the smallest, which gets furthest."""

    def __init__(self, layout: Layout, radius: float | None = None) -> None:
        self._layout = layout
        self._radius = min(layout.radii) if radius is None else radius
        self._sizes: dict[float, LaneTravel] = {}

    def for_radius(self, radius: float | None) -> Travel:
        if radius is None:
            return self
        return self._sizes.setdefault(radius, LaneTravel(self._layout, radius))

    def region(self, point: Point) -> int:
        return self._layout.for_radius(self._radius).roads.region(_plain(point), self._radius)

    def snap(self, point: Point) -> Point:
        layout = self._layout
        spot = layout.ground.snap(point) if layout.ground else point
        roads = layout.for_radius(self._radius).roads
        if not (self._admits(spot) and roads.reaches(roads.place(spot))):
            raise UnreachableError(
                f"no robot can reach ({point[0]:g}, {point[1]:g}): it is in a closed area, or by "
                "no lane that leads from a station and back"
            )
        return spot

    def distance(self, start: Point, goal: Point) -> float:
        if not self._admits(goal):
            return math.inf
        return self._layout.for_radius(self._radius).distance(_plain(start), _plain(goal))

    def path(self, start: Point, goal: Point) -> list[Point]:
        if not self._admits(goal):
            return []
        return self._layout.for_radius(self._radius).path(_plain(start), _plain(goal))

    def metric(self, points: NDArray[np.float64], passing: int = 0) -> Metric:
        return self.metrics(points, passing, [None])[0]

    def metrics(
        self, points: NDArray[np.float64], passing: int, radii: Sequence[float | None]
    ) -> list[Metric]:
        listed = [(x, y) for x, y in points.tolist()]
        staying = listed[: len(listed) - passing]
        made: dict[object, Metric] = {}
        own = {}
        for radius in dict.fromkeys(radii):
            travel = self if radius is None else LaneTravel(self._layout, radius)
            ways = self._layout.for_radius(travel._radius)
            if (ways, ()) not in made:
                made[ways, ()] = Metric(
                    MATRIX, points, ways.matrix(staying, listed[len(staying) :])
                )
            shut = tuple(k for k, point in enumerate(staying) if not travel._admits(point))
            if (ways, shut) not in made:
                made[ways, shut] = Metric(MATRIX, points, made[ways, ()].matrix.copy())
                made[ways, shut].matrix[:, list(shut)] = np.inf
            own[radius] = made[ways, shut]
        return [own[radius] for radius in radii]

    def _admits(self, point: Point) -> bool:
        return self._layout.for_radius(self._radius).roads.place(_plain(point)).admits(self._radius)


def _plain(point: Point) -> Point:
    return (float(point[0]), float(point[1]))
