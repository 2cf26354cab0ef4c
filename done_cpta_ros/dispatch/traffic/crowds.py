"""The travel that plans are made on, so that picks are shared out over the aisles."""

from __future__ import annotations

from done_cpta_ros.dispatch.books import Books
from done_cpta_ros.floor.lanes.crowding import CrowdedTravel
from done_cpta_ros.floor.travel import Travel
from done_cpta_ros.model.routes import PICK

_HELD_UP = 1.0  # picks that a robot waits out for each other robot in its aisle


def travel(books: Books) -> Travel:
    site = books.site
    if site.lanes is None:
        return site.travel
    ahead = [robot.stops[-1] for robot in books.robots.values() if robot.stops]
    stops = [stop.pose.point for stop in ahead if stop.kind == PICK]
    return CrowdedTravel(site.lanes, stops, _HELD_UP * site.pick_time * site.lanes.speed)
