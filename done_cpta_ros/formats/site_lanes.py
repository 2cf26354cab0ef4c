"""Reads a site file's `areas` and `lanes`."""

from __future__ import annotations

import statistics
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.areas import MAX_CORNERS, Area, walled
from done_cpta_ros.floor.lanes.layout import Layout
from done_cpta_ros.floor.lanes.travel import LaneTravel
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.formats.layouts.read import lanes_of_site
from done_cpta_ros.formats.strict_yaml import Entry
from done_cpta_ros.model.orders import MAX_COORDINATE
from done_cpta_ros.model.site import RobotSpec, Site


def read_area(entry: Entry) -> Area:
    fields = entry.fields(["polygon"], ["speed", "closed"])
    corners = fields["polygon"].sequence()
    polygon = tuple(_corner(corner) for corner in corners[: MAX_CORNERS + 1])
    speed = fields["speed"].number(above=0) if "speed" in fields else Area.speed
    closed = "closed" in fields and fields["closed"].boolean()
    try:
        return Area(polygon, speed, closed)
    except InputError as error:
        raise fields["polygon"].error(str(error)) from None


def with_lanes(site: Site, top: Mapping[str, Entry], folder: Path) -> Site:
    """The site as it is with its lanes. They are built when they are first needed."""
    if (entry := top.get("lanes")) is None:
        closed = [name for name, area in site.areas.items() if area.closed]
        if closed and site.floor is None:
            raise top["areas"].error(
                f"area {closed[0]} is closed, and a way round it takes a map or lanes; set one"
            )
        return site
    robots = list(site.robots.values()) or [RobotSpec(1.0, 1.0)]
    speeds = [robot.speed for robot in robots]
    source = None
    if not (isinstance(entry.node.value, str) and entry.text().lower() == "auto"):
        source = lanes_of_site(entry, folder, speeds, site.frame)
    elif site.floor is None:
        raise entry.error("auto derives lanes from a map; set travel to the map's .yaml")
    layout = Layout(
        source,
        site.floor and walled(site.floor, site.areas.values()),
        site.travel if site.floor else None,
        tuple(site.areas.values()),
        sorted({robot.radius for robot in robots}),
        max(robot.radius + robot.deviation for robot in robots),
        statistics.median(speeds),
        [station.pose.point for station in site.stations.values()],
        [pose.point for pose in site.locations.values()],
    )
    return replace(site, lanes=layout, travel=LaneTravel(layout))


def _corner(entry: Entry) -> Point:
    if len(pair := entry.sequence()) != 2:
        raise entry.error("a corner is [x, y]")
    x, y = (value.number(-MAX_COORDINATE, MAX_COORDINATE) for value in pair)
    return x, y
