"""Refuges: places where a robot can stay without cutting anybody off."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np
from scipy.spatial import cKDTree

from done_cpta_ros.floor.lanes.geometry import off
from done_cpta_ros.floor.lanes.network import Link
from done_cpta_ros.floor.lanes.roads import Roads
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.site import Site
from done_cpta_ros.traffic.ledger import SLACK

NEARBY = 4.0  # pitches within which there should be a way round a refuge
_MOST_TRIED = 600


class Blockade:
    """A site's lanes with robots parked on them. None may cut off one of the `needed` places."""

    def __init__(self, site: Site, needed: Iterable[Point]) -> None:
        assert site.lanes is not None
        self.roads = site.lanes.for_radius(max(site.lanes.radii)).roads
        self.parked: list[Point] = []
        self._apart = 2 * site.lanes.reach - SLACK
        self._range = 2 * site.lanes.pitch + self._apart
        self._shut: set[Link] = set()
        self._needed = cKDTree(np.array(list(dict.fromkeys(needed))).reshape(-1, 2))

    def park(self, point: Point, within: float = math.inf) -> bool:
        """Add a robot, if that is harmless."""
        if harmless := self.is_harmless(point, within):
            self._shut |= self.blocked_by(point)
            self.parked.append(point)
        return harmless

    def is_harmless(self, point: Point, within: float = math.inf) -> bool:
        """Whether a robot can get there, and leaves a way round it `within` so many metres."""
        parked = [other for other in self.parked if math.dist(point, other) < 2 * self._range]
        nearby = self._needed.data[self._needed.query_ball_point(point, self._range)].tolist()
        places = [(x, y) for x, y in nearby]
        if not self._is_clear(point, (*parked, *places)):
            return False
        robots, shut = [point, *parked], self.blocked_by(point) - self._shut
        entries = {link.start for link in shut if self._is_clear(link.start, robots)}
        exits = {link.end for link in shut if self._is_clear(link.end, robots)}
        return all(self._leads(entry, exits, shut, point, within) for entry in entries) and all(
            self._is_open(place, robots, inward)
            for place in (*robots, *places)
            if math.dist(place, point) < self._range
            for inward in (True, False)
        )

    def blocked_by(self, point: Point) -> set[Link]:
        roads = self.roads
        nodes = roads.nodes_near(point, 16)
        links = (link for node in nodes for link in roads.onward[node] + roads.inward[node])
        return {link for link in links if off(point, link.start, link.end) < self._apart}

    def _is_clear(self, point: Point, robots: Iterable[Point]) -> bool:
        return all(math.dist(point, robot) >= self._apart for robot in robots)

    def _is_open(self, place: Point, robots: Sequence[Point], inward: bool) -> bool:
        """Whether a way joins the place to a node that is clear of all the robots."""
        own = self.roads.join(place).links
        lanes = self.roads.inward if inward else self.roads.onward
        others = [robot for robot in robots if robot != place]
        found = [place]
        for point in found:
            if point in lanes and self._is_clear(point, robots):
                return True
            for link in (*own, *lanes.get(point, ())):
                near, far = (link.end, link.start) if inward else (link.start, link.end)
                fresh = near == point and far not in found
                if fresh and all(off(robot, near, far) >= self._apart for robot in others):
                    found.append(far)
        return False

    def _leads(
        self, start: Point, goals: set[Point], shut: set[Link], centre: Point, within: float
    ) -> bool:
        seen, queue, missing = {start}, [start], goals - {start}
        for node in queue:
            if not missing:
                break
            for link in self.roads.onward[node]:
                fresh = link.end not in seen and math.dist(link.end, centre) <= within
                if fresh and link not in shut and link not in self._shut:
                    seen.add(link.end)
                    queue.append(link.end)
                    missing.discard(link.end)
        return not missing


def standing_points(site: Site, points: Iterable[Point]) -> list[Point]:
    """Where the largest robot stands for each, of those that it can reach."""
    assert site.lanes is not None
    roads = site.lanes.for_radius(max(site.lanes.radii)).roads
    return [place.point for place in map(roads.place, points) if roads.reaches(place)]


def docks(site: Site) -> list[Point]:
    return [pose.point for one in site.stations.values() for pose in one.berths or (one.pose,)]


def refuges(site: Site) -> list[Point]:
    """Places that can all be taken at once: the site's parking, and others out of the way."""
    if site.lanes is None:
        return []
    busy = standing_points(site, [*docks(site), *(pose.point for pose in site.chargers.values())])
    blockade = Blockade(site, busy)
    roads, robots = blockade.roads, max(len(site.robots), 1)
    for point in standing_points(site, (pose.point for pose in site.parking.values())):
        blockade.park(point)
    offered = [point for point in roads.network.offered if point in roads.onward]
    for point in offered[:_MOST_TRIED]:
        blockade.park(point)
    quiet, others = _candidates(site, roads, busy)
    nearby = NEARBY * site.lanes.pitch
    spread = quiet[robots :: max(len(quiet) // (2 * robots), 1)]
    for point in (*quiet[:robots], *spread):
        blockade.park(point, nearby)
    for within in (nearby, math.inf):
        for point in (*quiet, *others)[: _MOST_TRIED + 2 * robots]:
            if len(blockade.parked) > robots:
                break
            blockade.park(point, within)
    return blockade.parked


def _candidates(site: Site, roads: Roads, busy: list[Point]) -> tuple[list[Point], list[Point]]:
    """The nodes at the edge of the lanes and away from all work, and then the others."""
    assert site.lanes is not None
    if not roads.points:
        return [], []
    aisles = [link.start for link in roads.links if link.against]
    work = cKDTree(np.array([*aisles, *site.lanes.stops, *busy]).reshape(-1, 2))
    to_work = work.query(roads.points)[0] / site.lanes.pitch
    to_dock = cKDTree(docks(site)).query(roads.points)[0]
    degrees = np.array([len(roads.onward[point]) for point in roads.points])
    at_edge = degrees <= max(0.75 * np.percentile(degrees, 90), 1)
    if site.lanes.source is None:  # not the points at which a long lane is cut
        corners = cKDTree(site.lanes.graph.points)
        at_edge &= corners.query(roads.points)[0] < 0.01
    quiet = at_edge & (to_work > 1.7)
    first = [k for k in np.argsort(to_dock, kind="stable") if quiet[k]]
    rest = [k for k in np.lexsort((-to_work, degrees, to_work < 1)) if not quiet[k]]
    return [roads.points[k] for k in first], [roads.points[k] for k in rest]
