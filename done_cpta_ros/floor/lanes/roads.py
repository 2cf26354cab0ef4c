"""The links that robots of one size can use, and how any point joins them."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from done_cpta_ros.floor.lanes.fields import spread
from done_cpta_ros.floor.lanes.geometry import bearing, bend, between, foot, off
from done_cpta_ros.floor.lanes.network import Link, Network, Stretch
from done_cpta_ros.floor.lanes.parts import components, round_trips
from done_cpta_ros.floor.travel import Point

NEAR_ENOUGH = 0.07  # metres from a stop at which a robot may stand instead
LONGEST_SPUR = 5.0  # metres from a lane to a place, where no map says what lies between
_LONGEST_ON_MAP = 50.0  # metres; a point that is further from every lane is off the map
_BESIDE = 0.12  # metres from a lane within which a place needs no spur
_GRAZE = 0.025
_CACHE_PLACES = 8192


class Place(NamedTuple):
    """A point with the links between it and the lanes: none if it is a node, or has no way."""

    point: Point
    links: tuple[Link, ...] = ()
    beside: tuple[Link, ...] = ()  # the links of the lanes that it joins
    foot: Point | None = None  # where it joins them
    nodes: frozenset[Point] = frozenset()  # those of the lanes that its links meet

    def admits(self, radius: float) -> bool:
        """Whether a robot of this size gets in, as far as the place's own links go."""
        if all(link.fits(radius) for link in self.links):
            return True
        fitting = [link for link in self.links if link.fits(radius)]
        return all(
            not self.nodes.isdisjoint(spread(fitting, self.point, lambda _: 1.0, backward))
            for backward in (False, True)
        )


class Roads:
    """Only lanes on which a robot can get to one of the `anchors` and back again are kept.

    `way` gives a free path on the map, for a place from which no lane is in sight.
    """

    def __init__(
        self,
        network: Network,
        radius: float,
        anchors: Sequence[Point],
        way: Callable[[Point, Point], list[Point]] | None,
    ) -> None:
        self.network = network
        self.radius = radius
        self._way = way
        fitting = [link for link in network.links if link.fits(radius)]
        self.links = round_trips(fitting, anchors, network.pitch)
        kept = set(self.links)
        self._strays = [link for link in fitting if link not in kept]
        middles = [between(link.start, link.end, 0.5) for link in self._strays]
        self._stray_tree = cKDTree(np.array(middles).reshape(-1, 2))
        self.onward: dict[Point, list[Link]] = {}
        self.inward: dict[Point, list[Link]] = {}
        for link in self.links:
            self.onward.setdefault(link.start, []).append(link)
            self.inward.setdefault(link.end, []).append(link)
        self.regions = components(self.links)
        self.points = list(self.onward)
        self.numbers = {point: number for number, point in enumerate(self.points)}
        self._tree = cKDTree(np.array(self.points).reshape(-1, 2))
        self.place = functools.lru_cache(_CACHE_PLACES)(self._place)
        self.region = functools.lru_cache(_CACHE_PLACES)(self._region)
        self.aisle = functools.lru_cache(_CACHE_PLACES)(self._aisle)
        self.join = functools.lru_cache(_CACHE_PLACES)(self._join)

    def nodes_near(self, point: Point, count: int) -> list[Point]:
        """Nearest first."""
        if not self.points or not abs(point[0]) + abs(point[1]) < 1e12:
            return []
        found = self._tree.query(point, min(count, len(self.points)))[1]
        return [self.points[number] for number in np.atleast_1d(found).tolist()]

    def _region(self, point: Point, radius: float) -> int:
        """The same number for points that a robot of this size gets between; -1 off the lanes."""
        for node in self.nodes_near(point, 1):
            if math.dist(node, point) < 0.75 * self.network.pitch and not self.dead_end(point):
                return self.regions[node]
        place = self.place(point)
        if not (self.reaches(place) and place.admits(radius)):
            return -1
        return self.regions[min(place.nodes, default=place.point)]

    def _aisle(self, point: Point) -> int:
        """The same number for points by one stretch of lane that has no way round; else 0."""
        return next((self._aisles.get(node, 0) for node in self.nodes_near(point, 1)), 0)

    @functools.cached_property
    def _aisles(self) -> dict[Point, int]:
        def is_inner(node: Point) -> bool:
            ends = {link.end for link in self.onward[node]}
            return len(ends | {link.start for link in self.inward[node]}) <= 2

        inner = [link for link in self.links if is_inner(link.start) and is_inner(link.end)]
        return {node: label + 1 for node, label in components(inner, "weak").items()}

    def reaches(self, place: Place) -> bool:
        return bool(place.links) or place.point in self.onward

    def dead_end(self, point: Point) -> str:
        """If the point's own lane is on no round trip: that it cannot be "reached", or "left".

        Such a place is not served from another lane, which would be driving against its own.
        """
        if self.network.open_floor or not self._strays or not abs(point[0]) + abs(point[1]) < 1e12:
            return ""
        found = self._stray_tree.query(point, min(4, len(self._strays)))[1]
        strays = [self._strays[number] for number in np.atleast_1d(found).tolist()]
        own, *kept = (
            min(links, key=lambda link: off(point, link.start, link.end))
            for links in (strays, self._links_near(point))
            if links
        )
        metres = off(point, own.start, own.end)
        if metres > self.network.pitch or any(
            off(point, k.start, k.end) < metres + 0.5 for k in kept
        ):
            return ""
        return "left" if own.start in self._entered else "reached"

    @functools.cached_property
    def _entered(self) -> set[Point]:
        """The nodes to which some way leads from the round trips."""
        onward: dict[Point, list[Point]] = {}
        for link in self._strays:
            onward.setdefault(link.start, []).append(link.end)
        found = list(self.onward)
        for node in found:
            found += onward.pop(node, ())
        return set(found)

    def shortcut(self, one: Place, other: Place) -> list[Link]:
        """The link between two places that lie closer together than the lanes' nodes."""
        if one.foot is None or other.foot is None or one.foot == other.foot:
            return []
        if self.network.open_floor and math.dist(one.point, other.point) < 2 * self.network.pitch:
            return self._clear([self._like(one.beside, one.point, other.point)], self.radius)
        heading = bearing(one.foot, other.foot)
        return self.network.make_links(
            [
                (one.foot, other.foot, link.speed, link.against)
                for link in one.beside
                if link in other.beside and bend(link.heading, heading) < 1.0
            ]
        )

    def _place(self, point: Point) -> Place:
        """Where a robot stands for a stop: on a lane if one is that near, and clear of walls."""
        if self.dead_end(point):
            return Place(point)
        for node in self.nodes_near(point, 1):
            if math.dist(node, point) <= NEAR_ENOUGH:
                return self.join(node)
        for link in self._links_near(point)[:1]:
            if off(point, link.start, link.end) <= NEAR_ENOUGH:
                return self.join(foot(point, link.start, link.end))
        wanted = self.radius + NEAR_ENOUGH
        return self.join(self.network.clearance.eased(point, wanted, NEAR_ENOUGH))

    def _join(self, point: Point) -> Place:
        place = self._link_up(point)
        ends = (end for link in place.links for end in (link.start, link.end))
        return place._replace(nodes=frozenset(end for end in ends if end in self.onward))

    def _link_up(self, point: Point) -> Place:
        if point in self.onward or not (near := self._links_near(point)):
            return Place(point)
        # A robot that stands too close to a wall may still drive away from it.
        room = min(self.radius, self.network.clearance.at(point))
        if self.network.open_floor and (place := self._fan(point, near, room)).links:
            return place
        for link in near[:12]:
            if (place := self._spur(point, link, near, room)).links:
                return place
        return self._round_walls(point)

    def _links_near(self, point: Point) -> list[Link]:
        nodes = self.nodes_near(point, 6)
        links = {link: None for node in nodes for link in self.onward[node] + self.inward[node]}
        return sorted(links, key=lambda link: off(point, link.start, link.end))

    def _fan(self, point: Point, near: list[Link], room: float) -> Place:
        reach = 2 * self.network.pitch
        nodes = [node for node in self.nodes_near(point, 6) if math.dist(node, point) < reach]
        beside = tuple(near[:2])
        stretches = [self._like(beside, point, node) for node in nodes]
        stretches += [self._like(beside, node, point) for node in nodes]
        return Place(point, tuple(self._clear(stretches, room)), beside, point)

    def _spur(self, point: Point, link: Link, near: list[Link], room: float) -> Place:
        base = foot(point, link.start, link.end)
        base = next((end for end in (link.start, link.end) if math.dist(end, base) < 0.01), base)
        metres = math.dist(point, base)
        if metres > (_LONGEST_ON_MAP if self._way else LONGEST_SPUR):
            return Place(point)
        spur: list[Stretch] = [(base, point, link.speed, False), (point, base, link.speed, False)]
        along: list[Stretch] = []
        beside = tuple(one for one in near if {one.start, one.end} == {link.start, link.end})
        if base not in self.onward:
            if metres <= _BESIDE:
                base, spur = point, []
            along += [(one.start, base, one.speed, one.against) for one in beside]
            along += [(base, one.end, one.speed, one.against) for one in beside]
        links = self._clear(spur + along, room)
        whole = len(links) == len(spur + along)
        return Place(point, tuple(links), beside, base) if whole else Place(point)

    def _round_walls(self, point: Point) -> Place:
        way = self._way
        nodes = [
            one for one in self.nodes_near(point, 8) if math.dist(one, point) < _LONGEST_ON_MAP
        ]
        paths = [way(point, node) for node in nodes] if way else []
        sides = [list(itertools.pairwise(path)) for path in paths if path]
        best = min(sides, key=lambda path: sum(math.dist(*side) for side in path), default=[])
        both = best + [(end, start) for start, end in best]
        links = self.network.make_links([(*side, math.inf, False) for side in both])
        for link in links:  # the map's paths are judged cell by cell, and graze its corners
            link.room += _GRAZE
        return Place(point, tuple(links))

    def _clear(self, stretches: Sequence[Stretch], room: float) -> list[Link]:
        return [link for link in self.network.make_links(stretches) if link.fits(room)]

    @staticmethod
    def _like(lanes: Sequence[Link], start: Point, end: Point) -> Stretch:
        """A stretch that is against the flow if it runs along a lane that is."""
        heading = bearing(start, end)
        against = any(link.against and bend(link.heading, heading) < 0.8 for link in lanes)
        return start, end, math.inf, against
