"""The map as one robot sees it: its own paths, and how much room it has."""

from __future__ import annotations

import contextlib

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.map_travel import MapTravel
from done_cpta_ros.floor.sight import FINE
from done_cpta_ros.floor.space import FreeSpace
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.driving.way import Points

_LEEWAY = 0.1  # metres that paths keep from walls beyond the radius, for errors in steering


class Walls:
    """On a site without a map there is room everywhere."""

    def __init__(self, site: Site, radius: float) -> None:
        self._travels = [site.travel]
        self._space = None
        if site.floor is not None:
            self._space = FreeSpace(site.floor, radius, (), 0.0)
            stations = [station.pose.point for station in site.stations.values()]
            with contextlib.suppress(InputError):  # a map with no room for the leeway
                self._travels.insert(0, MapTravel(site.floor, radius + _LEEWAY, 0.3, stations))
            self.path(stations[0], stations[0])  # builds the roadmap before the robot is moving

    def path(self, start: Point, goal: Point) -> list[Point]:
        """With leeway where there is such a way, and otherwise the allocator's."""
        for travel in self._travels:
            if way := travel.path(start, goal):
                return way
        return []

    def room(self, points: Points) -> NDArray[np.float64]:
        """Metres between the robot and the nearest wall if it stood at each point; 0 for none."""
        if self._space is None:
            return np.full(points.shape, np.inf)
        grid, room = self._space.grid, self._space.room
        rows, columns = grid.to_grid(points.real, points.imag)
        cells = np.ravel_multi_index((rows.astype(int), columns.astype(int)), room.shape, "clip")
        return np.asarray(room.take(cells) * (grid.resolution / FINE), np.float64)
