"""A site with another number of robots."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Collection, Iterator

from done_cpta_ros.errors import InputError, UnreachableError
from done_cpta_ros.floor.travel import Point, Travel
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.site import Site
from done_cpta_ros.traffic.refuges import refuges

_GAP = 0.35  # metres between two standing robots
_LEEWAY = 0.1  # metres from a wall
_FORECOURT = 2.0  # metres more that stay free around a station
_OPEN_FLOOR = 100.0  # metres that are searched on a site without a map


def with_robots(site: Site, count: int) -> Site:
    """The first `count` robots. Beyond the site's list they are copied in turn, as `r1_2`.

    A copy starts on a parking place that no robot starts on, or else on free floor near the
    others' starts or, on lanes, on a refuge. That becomes a parking place if the site has any.
    """
    robots, parking = dict(itertools.islice(site.robots.items(), count)), dict(site.parking)
    originals, places = itertools.cycle(site.robots.items()), _standing_places(site, count)
    while len(robots) < count:
        original, spec = next(originals)
        if (start := next(places, None)) is None:
            raise InputError(
                f"a fleet of {count} does not fit: {site.name} has standing room for "
                f"{len(robots)} robots away from its stations, chargers and locations"
            )
        name = _unused(original, robots)
        robots[name] = dataclasses.replace(spec, start=start)
        if parking and start not in parking.values():
            parking[_unused("added", parking)] = start
    return dataclasses.replace(site, robots=robots, parking=parking)


def _unused(stem: str, taken: Collection[str]) -> str:
    return next(name for number in itertools.count(2) if (name := f"{stem}_{number}") not in taken)


def _standing_places(site: Site, count: int) -> Iterator[Pose]:
    """Places for the largest robot, apart from each other and from where work is done."""
    radius = max(robot.radius for robot in site.robots.values())
    pitch = 2 * site.lanes.reach if site.lanes else 2 * radius + _GAP
    starts = [robot.start for robot in site.robots.values()]
    taken = [start.point for start in starts]
    for place in site.parking.values():
        if _clear(place.point, taken, 2 * radius + _LEEWAY):
            taken.append(place.point)
            yield place
    taken += [place.point for place in (*site.chargers.values(), *site.locations.values())]
    stations = [station.pose.point for station in site.stations.values()]
    for place in _refuges(site, count) if site.lanes else _outwards(starts, pitch, _span(site)):
        if (
            _clear(place.point, taken, pitch - 1e-6)
            and _clear(place.point, stations, pitch + _FORECOURT)
            and (site.lanes or _is_free(site.travel.for_radius(radius), place.point))
        ):
            taken.append(place.point)
            yield place


def _refuges(site: Site, count: int) -> list[Pose]:
    """On lanes, a robot anywhere else might cut others off. Some will be passed over."""
    spec = next(iter(site.robots.values()))
    crowded = dataclasses.replace(site, robots=dict.fromkeys(map(str, range(2 * count)), spec))
    return [Pose(*point) for point in refuges(crowded)]


def _outwards(starts: list[Pose], pitch: float, span: float) -> Iterator[Pose]:
    """A grid round each start, ring after ring. Places abreast of a start come first."""
    for ring in range(1, math.ceil(span / pitch) + 1):
        steps = itertools.product(range(-ring, ring + 1), repeat=2)
        edge = [step for step in steps if ring in map(abs, step)]
        for along, across in sorted(edge, key=lambda step: abs(step[0])):
            for x, y, yaw in starts:
                cos, sin = pitch * math.cos(yaw), pitch * math.sin(yaw)
                yield Pose(x + along * cos - across * sin, y + along * sin + across * cos, yaw)


def _span(site: Site) -> float:
    floor = site.floor
    return _OPEN_FLOOR if floor is None else math.hypot(*floor.free.shape) * floor.resolution


def _clear(point: Point, others: list[Point], metres: float) -> bool:
    return all(math.dist(point, other) >= metres for other in others)


def _is_free(travel: Travel, point: Point) -> bool:
    x, y = point
    around = [(x + dx, y + dy) for dx in (-_LEEWAY, _LEEWAY) for dy in (-_LEEWAY, _LEEWAY)]
    try:
        return all(travel.snap(spot) == spot for spot in (point, *around))
    except UnreachableError:
        return False
