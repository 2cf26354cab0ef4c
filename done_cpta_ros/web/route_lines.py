"""Adds to a route the line that each leg takes across the floor."""

from __future__ import annotations

import functools

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Point, Travel
from done_cpta_ros.web.allocator import Json

FORECAST_LEGS = 6  # on a map each costs a search, and the far forecast changes with every plan


class RouteLines:
    """Traces legs with the site's own travel model, which spares the allocator the work."""

    def __init__(self, travel: Travel) -> None:
        self._travel = travel
        self._between_stops = functools.lru_cache(maxsize=8192)(self._trace)

    def add_to(self, route: Json, robot_pose: Json | None) -> Json:
        """The route with a `path` on each stop, which is empty where the leg is not traced."""
        traced = sum(stop["released"] for stop in route["stops"]) + FORECAST_LEGS
        stops = []
        start = _point(robot_pose) if robot_pose else None
        for index, stop in enumerate(route["stops"]):
            goal = _point(stop["pose"])
            trace = self._between_stops if index else self._trace
            stops.append({**stop, "path": trace(start, goal) if start and index < traced else []})
            start = goal
        return {**route, "stops": stops}

    def _trace(self, start: Point, goal: Point) -> list[Point]:
        try:
            return [(round(x, 3), round(y, 3)) for x, y in self._travel.path(start, goal)]
        except InputError:  # a robot that is off the map still has a route to show
            return []


def _point(pose: Json) -> Point:
    return (pose["x"], pose["y"])
