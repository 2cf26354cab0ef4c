"""One map for robots of several sizes. A smaller robot's floor holds all of a larger one's."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.errors import UnreachableError
from done_cpta_ros.floor.map_travel import MapTravel
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.floor.travel import Metric, Point, Travel

MAX_SIZES = 6  # floors that are built; a robot between two sizes has the larger one's


def travel_on(
    floor: OccupancyMap, radii: Collection[float], snap_tolerance: float, anchors: Sequence[Point]
) -> MapTravel:
    """For robots of these radii."""
    if min(radii) == max(radii):
        return MapTravel(floor, max(radii), snap_tolerance, anchors)
    return FleetTravel(floor, radii, snap_tolerance, anchors)


class FleetTravel(MapTravel):
    """The largest robot's distances, and through `for_radius` each robot's own."""

    def __init__(
        self,
        floor: OccupancyMap,
        radii: Iterable[float],
        snap_tolerance: float = 1.0,
        anchors: Sequence[Point] = (),
    ) -> None:
        radii = sorted(set(radii))
        super().__init__(floor, radii[-1], snap_tolerance, anchors)
        built: dict[int, MapTravel] = {len(radii) - 1: self}
        built[0] = self.smallest = MapTravel(floor, radii[0], snap_tolerance, anchors)
        # Of many sizes, those are built between which a passage closes.
        spans = deque([(0, len(radii) - 1)])
        while spans and len(built) < MAX_SIZES:
            low, high = spans.popleft()
            if high - low > 1 and (len(radii) <= MAX_SIZES or not _alike(built[low], built[high])):
                middle = (low + high) // 2
                built[middle] = MapTravel(floor, radii[middle], snap_tolerance, anchors)
                spans += [(low, middle), (middle, high)]

        self._sizes = [_Size(self, self, self)]  # the largest first
        for index in sorted(built, reverse=True)[1:]:
            own, ways = built[index], self._sizes[-1].ways
            self._sizes.append(_Size(self, own, ways if _alike(own, ways) else own))

    def for_radius(self, radius: float | None) -> Travel:
        return self if radius is None else self._size(radius)

    def snap(self, point: Point) -> Point:
        """Where the largest robot that can serve `point` stands, and so every smaller one."""
        nearest = self.smallest.snap(point)
        # A larger robot's nearest floor may lie on the other side of a wall.
        most_blocked = 2 * self.space.blocked_metres(point, nearest)
        for size in self._sizes[:-1]:
            try:
                spot = MapTravel.snap(size.own, point)
            except UnreachableError:
                continue
            if self.smallest.space.holds(spot) and (
                spot == point or self.space.blocked_metres(point, spot) <= most_blocked
            ):
                return spot
        return nearest

    def region(self, point: Point) -> int:
        """For the smallest robot, which has the most ways."""
        return self.smallest.region(point)

    def path(self, start: Point, goal: Point) -> list[Point]:
        """That of the largest robot that fits at both ends and has a way."""
        for size in self._sizes:
            fits = size.admits(start) and size.admits(goal)
            if fits and (way := MapTravel.path(size.ways, start, goal)):
                return way
        return []

    def metrics(
        self, points: NDArray[np.float64], passing: int, radii: Sequence[float | None]
    ) -> list[Metric]:
        sizes = [None if radius is None else self._size(radius) for radius in radii]
        ways = {size: size.ways if size else self for size in sizes}
        whole = {travel: travel.metric(points, passing) for travel in set(ways.values())}
        own = {s: s.closed(whole[t], passing) if s else whole[t] for s, t in ways.items()}
        return [own[size] for size in sizes]

    def _size(self, radius: float) -> _Size:
        fitting = (size for size in reversed(self._sizes) if size.own.radius >= radius)
        return next(fitting, self._sizes[0])


class _Size(Travel):
    """No way leads to a place where only smaller robots can stand."""

    def __init__(self, fleet: FleetTravel, own: MapTravel, ways: MapTravel) -> None:
        self._fleet = fleet
        self.own = own
        self.ways = ways  # its own, or those of a larger size that has all the same passages

    def admits(self, point: Point) -> bool:
        return self.own.space.holds(point) or not self._fleet.smallest.space.holds(point)

    def closed(self, metric: Metric, passing: int) -> Metric:
        """The metric itself, if this size can stand at all of its places."""
        places = metric.points[: len(metric.points) - passing].tolist()
        if not (shut := [node for node, place in enumerate(places) if not self.admits(place)]):
            return metric
        matrix = metric.matrix.copy()
        matrix[:, shut] = np.inf
        return metric._replace(matrix=matrix)

    def for_radius(self, radius: float | None) -> Travel:
        return self if radius is None else self._fleet.for_radius(radius)

    def snap(self, point: Point) -> Point:
        spot = self._fleet.snap(point)
        return spot if self.admits(spot) else MapTravel.snap(self.own, point)

    def region(self, point: Point) -> int:
        return MapTravel.region(self.own, point) if self.admits(point) else -1

    def distance(self, start: Point, goal: Point) -> float:
        return self.ways.distance(start, goal) if self.admits(goal) else math.inf

    def path(self, start: Point, goal: Point) -> list[Point]:
        return MapTravel.path(self.ways, start, goal) if self.admits(goal) else []

    def metric(self, points: NDArray[np.float64], passing: int = 0) -> Metric:
        return self.closed(self.ways.metric(points, passing), passing)


def _alike(small: MapTravel, large: MapTravel) -> bool:
    """Whether the smaller robot has no passage, room or aisle that the larger one lacks."""
    in_a_corner = math.sqrt(2) * (large.radius - small.radius)
    return small.space.shape == large.space.shape and large.space.near(small.space, in_a_corner)
