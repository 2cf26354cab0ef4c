"""Travel along the shortest paths of an occupancy map."""

from __future__ import annotations

import functools
import itertools
import math
import threading
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.errors import UnreachableError
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.floor.roadmap import Roadmap
from done_cpta_ros.floor.space import FreeSpace
from done_cpta_ros.floor.table import DistanceTable
from done_cpta_ros.floor.travel import MATRIX, Metric, Point, Travel

_CACHE_LEGS = 16_384


class MapTravel(Travel):
    """Shortest paths for a round robot, on the floor that is connected to one of `anchors`.

    A point off that floor is joined to it in a straight line, so that a robot which stands close
    to a rack still has a way. The roadmap is built for the first distance: `snap` needs none.
    """

    def __init__(
        self,
        floor: OccupancyMap,
        radius: float = 0.3,
        snap_tolerance: float = 1.0,
        anchors: Sequence[Point] = (),
    ) -> None:
        self.radius = radius
        self._tolerance = snap_tolerance
        self.space = FreeSpace(floor, radius, anchors, snap_tolerance)
        self._built: tuple[Roadmap, DistanceTable] | None = None
        self._building = threading.Lock()
        # Only `metric` takes this, so a long plan never holds up a single distance.
        self._tabulating = threading.Lock()
        self._leg = functools.lru_cache(_CACHE_LEGS)(self._measure)

    def snap(self, point: Point) -> Point:
        where = f"no robot can reach ({point[0]:g}, {point[1]:g})"
        if not abs(point[0]) + abs(point[1]) < 1e12:
            raise UnreachableError(f"{where}: it is off the map")
        spot, metres = self.space.nearest(point)
        if metres == 0:
            return point
        if metres <= self._tolerance:
            return self.space.grid.to_site(*spot)
        if self.space.cut_off(point):
            raise UnreachableError(
                f"{where}: no way from a station is wide enough for a radius of {self.radius:g} m"
            )
        cause = "" if self.space.on_map(point) else "it is off the map, and "
        raise UnreachableError(
            f"{where}: {cause}the nearest floor that a robot can drive to is {metres:.2f} m away, "
            f"beyond the snap_tolerance of {self._tolerance:g} m"
        )

    def region(self, point: Point) -> int:
        return self.space.region(self.space.nearest(point)[0])

    def distance(self, start: Point, goal: Point) -> float:
        return self._leg((float(start[0]), float(start[1])), (float(goal[0]), float(goal[1])))

    def path(self, start: Point, goal: Point) -> list[Point]:
        start, goal = (float(start[0]), float(start[1])), (float(goal[0]), float(goal[1]))
        roadmap, _ = self._parts()
        source, target = roadmap.place(start), roadmap.goal(goal)
        if math.isinf(roadmap.length(source, target)):
            return []
        if start == goal:
            return [start, goal]
        corners = [
            start,
            *itertools.starmap(self.space.grid.to_site, roadmap.bends(source, target)),
        ]
        distinct = (b for a, b in itertools.pairwise(corners) if math.dist(a, b) > 1e-6)
        return [start, *(point for point in distinct if math.dist(point, goal) > 1e-6), goal]

    def metric(self, points: NDArray[np.float64], passing: int = 0) -> Metric:
        listed = [(x, y) for x, y in points.tolist()]
        split = len(listed) - passing
        _, table = self._parts()
        with self._tabulating:
            return Metric(MATRIX, points, table.matrix(listed[:split], listed[split:]))

    def _measure(self, start: Point, goal: Point) -> float:
        roadmap, _ = self._parts()
        if start == goal:
            return 0.0
        cells = roadmap.length(roadmap.place(start), roadmap.goal(goal))
        return cells * self.space.grid.resolution

    def _parts(self) -> tuple[Roadmap, DistanceTable]:
        with self._building:
            if self._built is None:
                roadmap = Roadmap(self.space, self._tolerance)
                self._built = roadmap, DistanceTable(roadmap, self.space.grid.resolution)
            return self._built
