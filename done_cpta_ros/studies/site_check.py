"""Finds what will go wrong on a site whose file reads well."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from scipy.spatial import cKDTree

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Manhattan, Point
from done_cpta_ros.formats.text import listed, quoted
from done_cpta_ros.model.site import RobotSpec, Site
from done_cpta_ros.traffic.traps import Trap, find_traps


def check_site(site: Site) -> list[Trap]:
    """All findings. One check that cannot be made does not hold up the others."""
    findings: list[Trap] = []
    for check in (find_traps, _locations, _rooms, _fleet, _batteries, _crowding):
        try:
            findings.extend(check(site))
        except InputError as error:
            findings.append(Trap(str(error)))
    return list(dict.fromkeys(findings))


def _locations(site: Site) -> Iterator[Trap]:
    # What the lanes do to a location is among their own traps.
    ground = (site.lanes.ground or Manhattan()) if site.lanes else site.travel
    for name, pose in site.locations.items():
        try:
            ground.snap(pose.point)
        except InputError as error:
            yield Trap(f"location {quoted(name)}: {error}", pose.point)
    tags = {robot.tags for robot in site.robots.values()}
    for name, needs in site.needs.items():
        if tags and not any(needs <= own for own in tags):
            text = f"location {quoted(name)} needs {listed(sorted(needs))}, which no one robot has"
            yield Trap(text, site.locations[name].point)


def _rooms(site: Site) -> Iterator[Trap]:
    """All floor that counts has a way to some station, so the stations show its separate parts."""
    if site.lanes:
        return
    rooms: dict[Point, list[str]] = {}
    for name, station in site.stations.items():
        point = station.pose.point
        joined = (other for other in rooms if site.travel.distance(point, other) < math.inf)
        rooms.setdefault(next(joined, point), []).append(name)
    if len(rooms) < 2:
        return
    starts = [robot.start.point for robot in site.robots.values()]
    for point, names in rooms.items():
        text = f"no way leads from {listed(names)} to the other stations"
        if starts and all(math.isinf(site.travel.distance(start, point)) for start in starts):
            yield Trap(f"{text}, and no robot starts on that side", point)
        else:
            yield Trap(text, point, error=False)


def _fleet(site: Site) -> Iterator[Trap]:
    if not site.robots:
        yield Trap(
            "the site lists no robots, so only those that join at run time will work", error=False
        )


def _batteries(site: Site) -> Iterator[Trap]:
    ranges = {name: robot.battery.range for name, robot in site.robots.items() if robot.battery}
    if ranges and not site.chargers:
        yield Trap(f"there is no charger for the batteries of {listed(list(ranges))}", error=False)
    if not ranges or not site.chargers:
        return
    for name, station in site.stations.items():
        point = station.pose.point
        metres = 2 * min(site.travel.distance(pose.point, point) for pose in site.chargers.values())
        if math.isinf(metres):
            yield Trap(f"no way leads from station {quoted(name)} to a charger", point, error=False)
        elif short := [robot for robot, reach in ranges.items() if reach < metres]:
            text = f"from a charger to station {quoted(name)} and back is {metres:.0f} m"
            error = len(short) == len(site.robots)
            yield Trap(f"{text}, beyond the range of {listed(short)}", point, error)


def _crowding(site: Site) -> Iterator[Trap]:
    """Places that are each meant for a robot, but have no room for two at once."""
    starts = [
        (f"the start of {name}", bot.start.point, bot.radius) for name, bot in site.robots.items()
    ]
    if not site.lanes:  # there it is an error
        yield from _overlaps(starts)
    radius = max((robot.radius for robot in site.robots.values()), default=RobotSpec.radius)
    stands = [
        (f"{kind} {quoted(name)}", pose.point, radius)
        for kind, places in (("charger", site.chargers), ("parking place", site.parking))
        for name, pose in places.items()
    ]
    for name, station in site.stations.items():
        berths = enumerate(station.berths, start=1)
        docks = [(f"berth {n} of {quoted(name)}", pose.point, radius) for n, pose in berths]
        stands += docks or [(f"station {quoted(name)}", station.pose.point, radius)]
    yield from _overlaps(stands)


def _overlaps(discs: list[tuple[str, Point, float]]) -> Iterator[Trap]:
    """One finding for each disc that overlaps an earlier one."""
    if not discs:
        return
    tree, widest = cKDTree([disc[1] for disc in discs]), max(disc[2] for disc in discs)
    for index, (name, point, radius) in enumerate(discs):
        near = tree.query_ball_point(point, radius + widest, return_sorted=True)
        for earlier in itertools.takewhile(index.__gt__, near):
            other, where, reach = discs[earlier]
            if (metres := math.dist(point, where)) < radius + reach - 1e-9:
                text = f"{name} is {metres:.2f} m from {other}, and two robots need"
                yield Trap(f"{text} {radius + reach:g} m", point, error=False)
                break
