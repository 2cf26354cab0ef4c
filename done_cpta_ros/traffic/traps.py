"""What would go wrong on a site's lanes, said before a robot moves."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.lanes.roads import Roads
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.site import Site
from done_cpta_ros.traffic.refuges import NEARBY, Blockade, docks, refuges, standing_points

__all__ = ["Trap", "find_traps", "refuges"]


class Trap(NamedTuple):
    """With `error`, some work cannot be done. Without, it is only slower than it could be."""

    text: str
    point: Point | None = None
    error: bool = True


def find_traps(site: Site) -> list[Trap]:
    """None for a site without lanes."""
    if site.lanes is None:
        return []
    try:
        roads = site.lanes.for_radius(min(site.lanes.radii)).roads
    except InputError as error:
        return [Trap(str(error))]
    if not roads.links:
        return [Trap("no lane that a robot fits on leads anywhere and back again")]
    return [
        *_places(site, roads),
        *_stations(site, roads),
        *_starts(site),
        *_parking(site),
        *_lanes(site, roads),
    ]


def _places(site: Site, roads: Roads) -> Iterator[Trap]:
    assert site.lanes is not None
    named = [
        (f"station {name}", pose)
        for name, station in site.stations.items()
        for pose in station.berths or (station.pose,)
    ]
    for kind, poses in (("charger", site.chargers), ("parking place", site.parking)):
        named += [(f"{kind} {name}", pose) for name, pose in poses.items()]
    for what, pose in named:
        if cause := _why_not(roads, pose.point):
            yield Trap(f"{what} {cause}", pose.point)
    for name, pose in site.locations.items():
        try:
            point = site.lanes.ground.snap(pose.point) if site.lanes.ground else pose.point
        except InputError:
            continue  # the map's fault, which has its own report
        if cause := _why_not(roads, point):
            yield Trap(f"location {name} {cause}", point)


def _why_not(roads: Roads, point: Point) -> str:
    place = roads.place(point)
    if trouble := roads.dead_end(point):
        return f"cannot be {trouble}: the lanes there run one way, or do not join the others"
    if not roads.reaches(place) or not place.admits(roads.radius):
        return "cannot be reached: no lane comes near enough"
    return ""


def _stations(site: Site, roads: Roads) -> Iterator[Trap]:
    labels = roads.regions
    zones = {}
    for name, station in site.stations.items():
        place = roads.place(station.pose.point)
        if nodes := place.nodes | ({place.point} & labels.keys()):
            zones[name] = labels[min(nodes)]
    for (one, zone), (other, beyond) in itertools.pairwise(zones.items()):
        if zone != beyond:
            text = f"station {other} cannot be reached from station {one} and left for it again"
            yield Trap(text, site.stations[other].pose.point)


def _starts(site: Site) -> Iterator[Trap]:
    assert site.lanes is not None
    for name, spec in site.robots.items():
        roads, point = site.lanes.for_radius(spec.radius).roads, spec.start.point
        if roads.dead_end(point) == "left" or not roads.reaches(roads.join(point)):
            yield Trap(f"robot {name} cannot leave its start for a lane to a station", point)
    for (one, a), (other, b) in itertools.combinations(site.robots.items(), 2):
        if math.dist(a.start.point, b.start.point) < a.radius + b.radius:
            yield Trap(f"robots {one} and {other} start on top of each other", b.start.point)


def _parking(site: Site) -> Iterator[Trap]:
    assert site.lanes is not None
    found = refuges(site)
    for kind, poses in (("parking place", site.parking), ("charger", site.chargers)):
        alone = Blockade(site, standing_points(site, docks(site)))
        for name, pose in poses.items():
            for point in standing_points(site, [pose.point]):
                if not alone.is_harmless(point):
                    text = f"{kind} {name} blocks a lane: a robot there shuts others out"
                    yield Trap(text, point)
                elif not alone.is_harmless(point, NEARBY * site.lanes.pitch):
                    text = f"{kind} {name} blocks a lane: others must go a long way round it"
                    yield Trap(text, point, error=False)
                elif poses is site.parking and point not in found:
                    text = f"{kind} {name} is not used: a robot there blocks other parking"
                    yield Trap(text, point, error=False)
    if len(found) < len(site.robots):
        yield Trap(
            f"too few refuges: the lanes have {len(found)} places where a robot can wait without "
            f"blocking others, for {len(site.robots)} robots; add parking beside the lanes"
        )


def _lanes(site: Site, roads: Roads) -> Iterator[Trap]:
    assert site.lanes is not None
    if site.lanes.source is None:
        return
    links, used = roads.network.links, set(roads.links)
    tight = [link for link in links if not link.fits(roads.radius)]
    idle = [link for link in links if link.fits(roads.radius) and link not in used]
    for unused, cause in (
        (tight, "pass too close to a wall or a closed area"),
        (idle, "cannot be reached from a station, or cannot be left"),
    ):
        if unused:
            metres, (x, y) = sum(link.metres for link in unused), unused[0].end
            text = f"{metres:.0f} m of lanes are not used, first at ({x:g}, {y:g}): they {cause}"
            yield Trap(text, (x, y), error=False)
