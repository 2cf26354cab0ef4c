"""Travel on which it costs to enter a single-file aisle that other robots are bound for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.floor.lanes.layout import Layout
from done_cpta_ros.floor.lanes.travel import LaneTravel
from done_cpta_ros.floor.travel import Metric, Point, Travel


class CrowdedTravel(LaneTravel):
    """Each of the `stops` adds `metres` to the way into its aisle from outside."""

    def __init__(
        self, layout: Layout, stops: Iterable[Point], metres: float, radius: float | None = None
    ) -> None:
        super().__init__(layout, radius)
        self._stops, self._metres = list(stops), metres
        self._aisle = layout.for_radius(min(layout.radii)).roads.aisle
        self._crowd = Counter(filter(None, map(self._aisle, self._stops)))

    def for_radius(self, radius: float | None) -> Travel:
        if radius is not None and radius not in self._sizes:
            self._sizes[radius] = CrowdedTravel(self._layout, self._stops, self._metres, radius)
        return self if radius is None else self._sizes[radius]

    def distance(self, start: Point, goal: Point) -> float:
        aisle = self._aisle(goal)
        toll = self._metres * self._crowd[aisle] if aisle != self._aisle(start) else 0.0
        return super().distance(start, goal) + toll

    def metrics(
        self, points: NDArray[np.float64], passing: int, radii: Sequence[float | None]
    ) -> list[Metric]:
        metrics = super().metrics(points, passing, radii)
        aisles = np.array([self._aisle((x, y)) for x, y in points.tolist()])
        tolls = np.array([self._metres * self._crowd[aisle] for aisle in aisles], np.float32)
        for matrix in {id(metric): metric.matrix for metric in metrics}.values():
            matrix += tolls * (aisles[:, None] != aisles)
        return metrics
