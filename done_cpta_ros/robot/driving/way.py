"""Polylines: the ways that robots drive."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from done_cpta_ros.floor.travel import Point


def length(way: Sequence[Point]) -> float:
    return sum(map(math.dist, way, way[1:]))


def head(way: Sequence[Point], metres: float) -> list[Point]:
    """The first `metres` of the way."""
    kept = list(way[:1])
    for (x, y), end in itertools.pairwise(way):
        side = math.dist((x, y), end)
        if side > metres:
            share = max(metres, 0.0) / side
            return [*kept, (x + share * (end[0] - x), y + share * (end[1] - y))]
        kept.append(end)
        metres -= side
    return kept


def distance(point: Point, way: Sequence[Point]) -> float:
    """From the point to the nearest part of the way."""
    nearest = math.dist(point, way[0])
    for start, end in itertools.pairwise(way):
        apart = math.dist(point, _nearest(point, start, end))
        if apart < nearest:
            nearest = apart
    return nearest


def _nearest(point: Point, start: Point, end: Point) -> Point:
    (x, y), dx, dy = start, end[0] - start[0], end[1] - start[1]
    along, squared = (point[0] - x) * dx + (point[1] - y) * dy, dx * dx + dy * dy
    if along <= 0:
        return start
    return end if along >= squared else (x + along / squared * dx, y + along / squared * dy)
