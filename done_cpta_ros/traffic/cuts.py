"""Which floor is cut off by closed areas and by robots that have broken down."""

from __future__ import annotations

import functools
import math
from collections import Counter
from collections.abc import Mapping, Sequence

from done_cpta_ros.floor.lanes.areas import Area
from done_cpta_ros.floor.lanes.fields import spread
from done_cpta_ros.floor.lanes.geometry import gap
from done_cpta_ros.floor.lanes.network import Link
from done_cpta_ros.floor.lanes.parts import components
from done_cpta_ros.floor.lanes.roads import Roads
from done_cpta_ros.floor.travel import Point
from done_cpta_ros.traffic.ledger import SLACK

Wreck = tuple[str, Point, Point, float]  # a robot's name, and a segment of its floor with its reach


class Cuts:
    """Where the lanes fall apart, the largest part with a dock stays in use."""

    def __init__(
        self,
        roads: Roads,
        reach: float,
        areas: Mapping[str, Area],
        wrecks: Sequence[Wreck],
        docks: Sequence[Point],
    ) -> None:
        self._roads, self._reach, self._areas, self._wrecks = roads, reach, dict(areas), wrecks
        whole, parts = roads.regions, components(self._open(roads.links))
        sizes = Counter(parts.values())
        best: dict[int, int] = {}
        for dock in docks:
            for node in self._joints(dock) & parts.keys():
                zone, part = whole[node], parts[node]
                best[zone] = max(best.get(zone, part), part, key=sizes.__getitem__)
        used = set(best.values()) or {part for part, _ in sizes.most_common(1)}
        self._live = {node for node, part in parts.items() if part in used}
        self.cause = functools.lru_cache(65_536)(self._cause)

    def holds(self, point: Point) -> bool:
        """Whether a robot at `point` is in the part that stays in use, or can drive out to it."""
        near = self._roads.nodes_near(point, 1)
        inside = any(area.touches(point, point, self._reach) for area in self._areas.values())
        return inside or not self._live.isdisjoint({*near, *self._joints(point)})

    def _cause(self, point: Point) -> str:
        """The area or robot that keeps a stop there from being made; empty for none."""
        if not self._live.isdisjoint(self._joints(point)):
            return ""
        corners = [(name, at) for name, area in self._areas.items() for at in area.polygon]
        corners += [(name, start) for name, start, _, _ in self._wrecks]
        return self._bar(point, point) or min(corners, key=lambda one: math.dist(one[1], point))[0]

    def _joints(self, point: Point) -> set[Point]:
        place = self._roads.place(point)
        return set(spread(self._open(place.links), place.point, lambda _: 1.0, backward=True))

    def _open(self, links: Sequence[Link]) -> list[Link]:
        return [link for link in links if not self._bar(link.start, link.end)]

    def _bar(self, start: Point, end: Point) -> str:
        for name, area in self._areas.items():
            if area.touches(start, end, self._reach):
                return name
        for name, one, other, reach in self._wrecks:
            least = reach + self._reach - SLACK
            close = math.dist(start, one) < least + math.dist(start, end) + math.dist(one, other)
            if close and gap(start, end, one, other) < least:
                return name
        return ""
