"""Points and straight segments in the plane."""

from __future__ import annotations

import math

from done_cpta_ros.floor.travel import Point


def bearing(start: Point, end: Point) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])


def bend(heading: float, onward: float) -> float:
    """The radians between two headings, from 0 to pi."""
    return abs(math.remainder(onward - heading, math.tau))


def between(start: Point, end: Point, share: float) -> Point:
    return (start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1]))


def foot(point: Point, start: Point, end: Point) -> Point:
    """The segment's nearest point."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    along = (point[0] - start[0]) * dx + (point[1] - start[1]) * dy
    if along <= 0:
        return start
    share = along / (dx * dx + dy * dy)
    return end if share >= 1 else (start[0] + share * dx, start[1] + share * dy)


def off(point: Point, start: Point, end: Point) -> float:
    """Metres from the point to the segment."""
    return math.dist(point, foot(point, start, end))


def cross(a: Point, b: Point, c: Point, d: Point) -> bool:
    """Whether the segments ab and cd cut through each other."""
    return side_of(a, b, c) * side_of(a, b, d) < 0 and side_of(c, d, a) * side_of(c, d, b) < 0


def gap(a: Point, b: Point, c: Point, d: Point) -> float:
    """Metres between the segments ab and cd."""
    if cross(a, b, c, d):
        return 0.0
    return min(off(a, c, d), off(b, c, d), off(c, a, b), off(d, a, b))


def side_of(start: Point, end: Point, point: Point) -> float:
    """Above zero on the left of the line, and in proportion to the distance from it."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    area = dx * (point[1] - start[1]) - dy * (point[0] - start[0])
    return area if abs(area) > 1e-9 else 0.0  # rounding must not make segments of one line cross
