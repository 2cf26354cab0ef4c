"""A lane graph cut into links of about a robot's length, each with its room and speed limit."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from done_cpta_ros.floor.lanes.areas import Area, speed_limit
from done_cpta_ros.floor.lanes.clearance import Clearance
from done_cpta_ros.floor.lanes.geometry import bearing, between
from done_cpta_ros.floor.lanes.graph import LaneGraph
from done_cpta_ros.floor.travel import Point

AGAINST = 1.5  # what a metre against the flow costs
_FIT = 0.012  # metres of room that may lack, since a map's cells blur its walls

Stretch = tuple[Point, Point, float, bool]  # start, end, speed limit, against the flow


@dataclass(slots=True, eq=False)
class Link:
    """A short straight piece of a lane, or of a way between the lanes and a place."""

    start: Point
    end: Point
    metres: float
    heading: float
    speed: float
    room: float
    against: bool
    index: int = -1  # among the network's links; -1 for the links of a place

    def fits(self, radius: float) -> bool:
        return self.room >= radius - _FIT and self.room > 0


class Network:
    """With `open_floor`, a robot may leave the lanes for a place in any direction."""

    def __init__(
        self,
        graph: LaneGraph,
        pitch: float,
        clearance: Clearance,
        areas: Iterable[Area] = (),
        open_floor: bool = False,
    ) -> None:
        self.pitch = pitch
        self.clearance = clearance
        self.open_floor = open_floor
        self._slow = [area for area in areas if area.speed < math.inf]
        stretches: dict[tuple[Point, Point], Stretch] = {}
        for lane in graph.lanes:
            for start, end in _cut(*graph.ends(lane), pitch):
                stretches.setdefault((start, end), (start, end, lane.speed, lane.against))
        self.links = self.make_links(list(stretches.values()))
        for index, link in enumerate(self.links):
            link.index = index
        self.offered = [_rounded(graph.points[index]) for index in graph.refuges]

    def make_links(self, stretches: Sequence[Stretch]) -> list[Link]:
        rooms = self.clearance.along([stretch[:2] for stretch in stretches])
        return [
            Link(
                start,
                end,
                math.dist(start, end),
                bearing(start, end),
                min(speed, speed_limit(self._slow, start, end)),
                room,
                against,
            )
            for (start, end, speed, against), room in zip(stretches, rooms, strict=True)
        ]


def _cut(start: Point, end: Point, pitch: float) -> Iterator[tuple[Point, Point]]:
    """Both directions of a lane get the same points. Those a pitch apart can both hold robots."""
    low, high = sorted((_rounded(start), _rounded(end)))
    if low == high:
        return iter(())
    count = max(int(math.dist(low, high) / pitch + 1e-6), 1)
    points = [low, *(_rounded(between(low, high, k / count)) for k in range(1, count)), high]
    return itertools.pairwise(points if low == _rounded(start) else points[::-1])


def _rounded(point: Point) -> Point:
    return (round(float(point[0]), 4), round(float(point[1]), 4))
