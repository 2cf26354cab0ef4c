"""The map as one robot sees it: its own paths, and how much room it has."""

from __future__ import annotations

import contextlib
import functools

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.errors import InputError, UnreachableError
from done_cpta_ros.floor.lanes.areas import Area, walled
from done_cpta_ros.floor.map_travel import MapTravel
from done_cpta_ros.floor.occupancy import OccupancyMap
from done_cpta_ros.floor.sight import FINE
from done_cpta_ros.floor.space import FreeSpace
from done_cpta_ros.floor.travel import Point, Travel
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.driving.costs import Numbers
from done_cpta_ros.robot.driving.way import length

_LEEWAY = 0.1  # metres that paths keep from walls beyond the radius, for errors in steering
_DETOUR = 3.0  # metres that this may add, beyond a tenth, before a tight door is the better way


class Walls:
    """`room` and `frame` are for `room_at`. On a site without a map there is room everywhere."""

    def __init__(self, site: Site, name: str) -> None:
        self.radius = site.robots[name].radius
        self.room: NDArray[np.uint8] = np.ones((1, 1), np.uint8)
        self.frame = np.array([0, 0, 0, 0, 0, 0, np.inf])
        self._own = site.travel_of(site.robots[name])
        self._eased: Travel | None = None
        self._goal: Point | None = None
        self._last: tuple[Point | None, Point | None, list[Point]] = None, None, []
        self._worth_it = True  # of the way with leeway to that goal
        if site.floor is not None:
            stations = tuple(station.pose.point for station in site.stations.values())
            floor = _walled(site.floor, tuple(site.areas.values()))
            self.room, self.frame = _room(floor, self.radius)
            self._eased = _eased(floor, self.radius, stations)
            self.path(stations[0], stations[0])  # builds the roadmaps before the robot is moving
            self._own.path(stations[0], stations[0])

    def path(self, start: Point, goal: Point) -> list[Point]:
        """With leeway where that is not far round, and otherwise the allocator's."""
        if self._last[:2] != (start, goal):  # a robot that waits asks again and again
            self._last = start, goal, self._find(start, goal)
        return self._last[2]

    def _find(self, start: Point, goal: Point) -> list[Point]:
        way = self._with_leeway(start, goal)
        if way and goal != self._goal:
            self._goal = goal
            self._worth_it = length(way) <= 1.1 * self._own.distance(start, goal) + _DETOUR
        return way if way and self._worth_it else self._own.path(start, goal)

    def _with_leeway(self, start: Point, goal: Point) -> list[Point]:
        if self._eased is None:
            return []
        try:  # deep in a tight aisle, the nearest such floor may be behind a rack
            self._eased.snap(start)
            if goal != self._goal:
                self._eased.snap(goal)
        except UnreachableError:
            return []
        return self._eased.path(start, goal)


@functools.lru_cache(2)
def _walled(floor: OccupancyMap, areas: tuple[Area, ...]) -> OccupancyMap:
    return walled(floor, areas)


@functools.lru_cache(16)  # simulated robots of one size share it
def _room(floor: OccupancyMap, radius: float) -> tuple[NDArray[np.uint8], Numbers]:
    space = FreeSpace(floor, radius, (), 0.0)
    zero, along_x, along_y = np.array([space.grid.to_grid(*at) for at in ((0, 0), (1, 0), (0, 1))])
    rows, columns = np.array([along_x - zero, along_y - zero, zero]).T
    return space.room, np.array([*rows, *columns, floor.resolution / FINE])


@functools.lru_cache(16)
def _eased(floor: OccupancyMap, radius: float, anchors: tuple[Point, ...]) -> Travel | None:
    with contextlib.suppress(InputError):  # a map with no room for the leeway
        return MapTravel(floor, radius + _LEEWAY, 0.3, anchors)
    return None
