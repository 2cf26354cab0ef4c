"""How far it is from one point to another: the one seam between planning and the floor."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]

MANHATTAN, EUCLIDEAN, MATRIX = 0, 1, 2


class Metric(NamedTuple):
    """Distances between numbered points, in the form that compiled kernels read."""

    kind: int
    points: NDArray[np.float64]  # (n, 2)
    matrix: NDArray[np.float32]  # [from, to], inf without a way; (0, 0) unless MATRIX


class Travel(ABC):
    """Distances and paths in metres; the way back may differ. Safe to call from several threads."""

    @abstractmethod
    def distance(self, start: Point, goal: Point) -> float:
        """Length of the way, or inf if there is none. Cheapest when goals repeat."""

    @abstractmethod
    def path(self, start: Point, goal: Point) -> list[Point]:
        """The corners of that way, both ends included; empty if there is none."""

    @abstractmethod
    def metric(self, points: NDArray[np.float64], passing: int = 0) -> Metric:
        """Distances among `points`.

        The last `passing` of them are robots' positions: they will not be asked for again,
        and the distances to them are never read.
        """

    def snap(self, point: Point) -> Point:
        """Where a robot stands to serve `point`. Raises UnreachableError if nowhere."""
        return point

    def region(self, point: Point) -> int:
        """The same number for points that a way may join. Cheaper than `distance`."""
        return 0

    def for_radius(self, radius: float | None) -> Travel:
        """As a robot of that size travels."""
        return self

    def metrics(
        self, points: NDArray[np.float64], passing: int, radii: Sequence[float | None]
    ) -> list[Metric]:
        """The `metric` for each radius. Sizes with the same distances get the same object."""
        travels = [self.for_radius(radius) for radius in radii]
        distinct = {id(travel): travel for travel in travels}
        made = {key: travel.metric(points, passing) for key, travel in distinct.items()}
        return [made[id(travel)] for travel in travels]


class Manhattan(Travel):
    """Travel along the axes, as in the paper."""

    def distance(self, start: Point, goal: Point) -> float:
        return abs(goal[0] - start[0]) + abs(goal[1] - start[1])

    def path(self, start: Point, goal: Point) -> list[Point]:
        corner = (goal[0], start[1])
        return [start, goal] if corner in (start, goal) else [start, corner, goal]

    def metric(self, points: NDArray[np.float64], passing: int = 0) -> Metric:
        return Metric(MANHATTAN, points, np.empty((0, 0), np.float32))


class Euclidean(Travel):
    """Travel in straight lines."""

    def distance(self, start: Point, goal: Point) -> float:
        return math.dist(start, goal)

    def path(self, start: Point, goal: Point) -> list[Point]:
        return [start, goal]

    def metric(self, points: NDArray[np.float64], passing: int = 0) -> Metric:
        return Metric(EUCLIDEAN, points, np.empty((0, 0), np.float32))
