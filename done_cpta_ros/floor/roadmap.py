"""A visibility graph over the obstacles' corners, and how any point joins it."""

from __future__ import annotations

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_matrix

from done_cpta_ros.floor.corners import find_corners
from done_cpta_ros.floor.sight import in_sight, sees, tangents
from done_cpta_ros.floor.space import FreeSpace, Spot
from done_cpta_ros.floor.travel import Point

_CACHE_BYTES = 64 * 2**20
_CACHE_GOALS = 4096
_CACHE_PLACES = 2048  # plan after plan starts a waiting robot from the same point
_TINY = 1e-9  # SciPy reads a link of length zero as no link


class Place(NamedTuple):
    """A point as the roadmap sees it. Lengths are in cells."""

    foot: Spot  # the nearest spot that a robot can be at
    eye: Spot
    offset: float  # from the point to its foot
    region: int  # 0 if there is no way from the point
    corners: NDArray[np.int64]  # those that a path from here may bend round first
    lengths: NDArray[np.float64]  # from the foot to each of them


class Goal(NamedTuple):
    """A place with the shortest way to it from every corner."""

    place: Place
    field: NDArray[np.float32]  # the length of that way
    onward: NDArray[np.int32]  # its next corner; past the last corner's number for the goal


class Roadmap:
    """Shortest paths at any angle. Nothing here changes once built, but for bounded caches."""

    def __init__(self, space: FreeSpace, reach: float) -> None:
        self._space = space
        self._reach = reach
        self._corners = find_corners(space)
        self.size = len(self._corners.feet)
        self._regions = np.array([space.region(foot) for foot in self._corners.feet])
        self._links = self._link()
        goals = min(_CACHE_GOALS, _CACHE_BYTES // (8 * self.size))
        self.goal = functools.lru_cache(goals)(self._goal)
        self.place = functools.lru_cache(_CACHE_PLACES)(self._place)

    def length(self, start: Place, goal: Goal) -> float:
        """The length of the shortest way, in cells."""
        end = goal.place
        if start.region != end.region or not start.region:
            return math.inf
        if self._sees(start.eye, end.eye):
            between = math.dist(start.foot, end.foot)
        else:
            between = float((start.lengths + goal.field[start.corners]).min())
        return start.offset + between + end.offset

    def bends(self, start: Place, goal: Goal) -> list[Spot]:
        """The spots of that way from foot to foot, if `length` is finite."""
        end = goal.place
        spots = [start.eye]
        if self._sees(start.eye, end.eye):
            middle = ((start.eye[0] + end.eye[0]) / 2, (start.eye[1] + end.eye[1]) / 2)
            if self._sees(start.foot, end.foot):
                return [start.foot, end.foot]
            if self._sees(start.foot, middle) and self._sees(middle, end.foot):
                return [start.foot, middle, end.foot]
        else:
            corner = start.corners[(start.lengths + goal.field[start.corners]).argmin()]
            while corner < self.size:
                spots.append(tuple(self._corners.eyes[corner].tolist()))
                corner = goal.onward[corner]
        spots += [end.eye, end.foot]
        way = [start.foot]
        for spot, after in itertools.pairwise(spots):
            if spot not in (start.eye, end.eye) or not self._sees(way[-1], after):
                way.append(spot)
        return [*way, end.foot]

    def in_sight(self, place: Place, eyes: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Which of `eyes` are in a straight line from `place`."""
        return in_sight(self._space.room, *place.eye, eyes)

    def _place(self, point: Point) -> Place:
        """Join `point` to the roadmap: by the nearest drivable spot, if it is not on one."""
        space, corners = self._space, self._corners
        if abs(point[0]) + abs(point[1]) < 1e12:  # which NaN is not
            foot, metres = space.nearest(point)
            if metres <= self._reach or not space.cut_off(point):
                eye, region = space.eye(foot), space.region(foot)
                seen = tangents(space.room, corners, *eye, -1)
                if not len(seen):
                    seen = self._any_corners(eye, region)
                lengths = np.hypot(*(corners.feet[seen] - foot).T)
                return Place(foot, eye, metres / space.grid.resolution, region, seen, lengths)
        return Place((1.0, 1.0), (1.0, 1.0), math.inf, 0, np.empty(0, np.int64), np.empty(0))

    def _sees(self, one: Spot, other: Spot) -> bool:
        return sees(self._space.room, *one, *other)

    def _any_corners(self, eye: Spot, region: int) -> NDArray[np.int64]:
        """For a point with no tangent: the corners in sight, or else the nearest one."""
        own = np.flatnonzero(self._regions == region)
        eyes = self._corners.eyes[own]
        seen = in_sight(self._space.room, *eye, eyes)
        seen[np.hypot(*(eyes - eye).T).argmin()] |= not seen.any()
        return np.asarray(own[seen], np.int64)

    def _link(self) -> csr_matrix:
        corners = self._corners
        seen = [
            tangents(self._space.room, corners, row, column, own)
            for own, (row, column) in enumerate(corners.eyes.tolist())
        ]
        numbers = np.arange(self.size)
        ones = np.concatenate([numbers, np.repeat(numbers, [len(later) for later in seen])])
        others = np.concatenate([corners.following, *seen])
        pairs = np.unique(np.concatenate([ones * self.size + others, others * self.size + ones]))
        ones, others = np.divmod(pairs, self.size)
        lengths = np.hypot(*(corners.feet[ones] - corners.feet[others]).T) + _TINY
        return csr_matrix((lengths, (ones, others)), shape=(self.size, self.size))

    def _goal(self, point: Point) -> Goal:
        place, links = self.place(point), self._links
        with_goal = csr_matrix(
            (
                np.concatenate([links.data, place.lengths + _TINY]),
                np.concatenate([links.indices, place.corners.astype(np.int32)]),
                np.append(links.indptr, np.int32(links.nnz + len(place.corners))),
            ),
            shape=(self.size + 1, self.size + 1),
        )
        field, onward = csgraph.dijkstra(with_goal, indices=self.size, return_predecessors=True)
        return Goal(place, field[:-1].astype(np.float32), onward)
