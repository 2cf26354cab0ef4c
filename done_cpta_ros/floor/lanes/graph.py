"""The plain directed lane graph, whatever its source."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from done_cpta_ros.errors import InputError
from done_cpta_ros.floor.travel import Point

MAX_POINTS = 50_000
MAX_LANES = 200_000
MAX_METRES = 500_000.0  # of all lanes together
_MAX_COORDINATE = 1e7


class Lane(NamedTuple):
    """A straight lane in one direction, between two numbered points. Two make a two-way lane."""

    start: int
    end: int
    speed: float = math.inf  # the limit, in metres a second
    against: bool = False  # it runs against the flow, so it is taken only to save a long way round


@dataclass(frozen=True)
class LaneGraph:
    """Lanes meet only at points. Points that share a place count as one."""

    points: tuple[Point, ...]
    lanes: tuple[Lane, ...]
    refuges: tuple[int, ...] = ()  # points that the source offers for waiting and parking
    notes: tuple[str, ...] = ()  # what the source holds that is not supported, in words

    def __post_init__(self) -> None:
        for what, count, limit in (
            ("points", len(self.points), MAX_POINTS),
            ("lanes", len(self.lanes), MAX_LANES),
        ):
            if count > limit:
                raise InputError(f"there are {count} {what}; the limit is {limit}")
        for x, y in self.points:
            if not (abs(x) <= _MAX_COORDINATE and abs(y) <= _MAX_COORDINATE):
                raise InputError(
                    f"the point ({x:g}, {y:g}) is not within {_MAX_COORDINATE:g} m of the origin"
                )
        for lane in self.lanes:
            if not (0 <= lane.start < len(self.points) and 0 <= lane.end < len(self.points)):
                raise InputError(f"the lane from point {lane.start} to {lane.end} lacks an end")
            if not lane.speed > 0:
                raise InputError(f"a lane's speed limit is {lane.speed:g}; it must be above zero")
        metres = sum(math.dist(*self.ends(lane)) for lane in self.lanes)
        if not metres:
            raise InputError("there are no lanes")
        if metres > MAX_METRES:
            raise InputError(
                f"the lanes are {metres / 1000:.0f} km long; the limit is {MAX_METRES / 1000:g} km."
                " Are the coordinates in metres?"
            )

    def ends(self, lane: Lane) -> tuple[Point, Point]:
        return self.points[lane.start], self.points[lane.end]
