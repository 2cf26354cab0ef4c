"""Polylines: the ways that robots drive."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.floor.travel import Point

Points = NDArray[np.complex128]  # x + iy, which keeps plane geometry to one array


def length(way: Sequence[Point]) -> float:
    return sum(itertools.starmap(math.dist, itertools.pairwise(way)))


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


def sample(way: Sequence[Point], spacing: float) -> tuple[Points, NDArray[np.float64]]:
    """Points along the way, both ends included, and the metres to each."""
    corners = np.array([complex(*point) for point in way])
    reached = np.concatenate([[0.0], np.abs(np.diff(corners)).cumsum()])
    along = np.linspace(0, reached[-1], math.ceil(reached[-1] / spacing) + 1)
    return np.asarray(np.interp(along, reached, corners), np.complex128), along


def distances(points: Points, way: Sequence[Point]) -> NDArray[np.float64]:
    """From each point to the nearest part of the way."""
    nearest = np.abs(points - complex(*way[0]))
    for start, end in itertools.pairwise(way):
        if side := complex(*end) - complex(*start):
            turned = (points - complex(*start)) * (abs(side) / side)
            beside = np.abs(turned - np.minimum(np.maximum(turned.real, 0), abs(side)))
            nearest = np.minimum(nearest, beside)
    return np.asarray(nearest, np.float64)


def distance(point: Point, way: Sequence[Point]) -> float:
    """`distances` for one point, at a tenth of NumPy's cost."""
    here = complex(*point)
    nearest = abs(here - complex(*way[0]))
    for start, end in itertools.pairwise(way):
        if side := complex(*end) - complex(*start):
            turned = (here - complex(*start)) * (abs(side) / side)
            nearest = min(nearest, abs(turned - min(max(turned.real, 0), abs(side))))
    return nearest
