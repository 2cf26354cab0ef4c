"""Ways through a crowd: round other robots, up to where one has to wait, or out of their way."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_matrix

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.robot.driving import way
from done_cpta_ros.robot.driving.crowd import Crowd
from done_cpta_ros.robot.driving.walls import Walls
from done_cpta_ros.robot.driving.way import Points

# Cells from the robot to the edge of the square that it searches, and along the way it looks.
REACH = 36
_LOOK = REACH - 3
_SIDE = 2 * REACH + 1
_CENTRE = _SIDE**2 // 2
_HOLD_BACK = 5  # cells short of an obstruction, so that the robot there has room to leave
_WALL_ROOM, _WALL_EASE = 0.04, 0.2  # metres


def way_through(
    crowd: Crowd, walls: Walls, wanted: Sequence[Point], cell: float, must_leave: bool
) -> list[Point] | None:
    """As much of the `wanted` way as can be driven. None if the robot must leave and cannot."""
    ahead = way.head(wanted, _LOOK * cell)
    points, along = way.sample(ahead, cell)
    cost, may_stay = crowd.judge(points)
    if not must_leave and not cost.any():
        return list(wanted)

    search = _Search(crowd, walls, cell)
    entries, efforts = search.entries(points)
    # A robot that may wait does not go far round what will soon have passed.
    open_to_it = may_stay & (efforts <= (np.inf if must_leave else 3 * along + REACH * cell))
    open_to_it &= np.isfinite(efforts)
    farthest = int(np.flatnonzero(open_to_it).max(initial=-1))
    # The way itself leads through gaps that the search's cells are too coarse for.
    directly = int(np.flatnonzero(may_stay & np.isfinite(cost.cumsum())).max(initial=-1))
    last = len(points) - 1
    if farthest == last:
        rest = wanted[len(ahead) - 1 :] if ahead[-1] != wanted[-1] else []
        return [*search.way_to(entries[last], points[last]), *rest]
    if directly == last:
        return list(wanted)
    if must_leave:
        return search.refuge(points[last])
    if not np.isfinite(cost[: farthest + 1]).all():
        return search.way_to(entries[farthest], points[farthest])
    return way.head(wanted, along[max(directly - _HOLD_BACK, 0)])


class _Search:
    """The cheapest ways from the robot to every cell of a square around it."""

    def __init__(self, crowd: Crowd, walls: Walls, cell: float) -> None:
        self._crowd = crowd
        self._walls = walls
        self._cell = cell
        offsets, steps = _lattice()
        self._points = complex(*crowd.here) + cell * offsets
        cost, self._may_stay = self._judge(self._points)
        leaving = np.repeat(np.where(np.isinf(cost), 1.0, cost), np.diff(steps.indptr))
        weights = steps.data * (cell / 2) * (leaving + cost[steps.indices])
        graph = csr_matrix((weights, steps.indices, steps.indptr), shape=steps.shape)
        self._efforts, self._before = csgraph.dijkstra(
            graph, indices=_CENTRE, return_predecessors=True
        )

    def entries(self, points: Points) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        """For each point, the cheapest cell beside it and the effort of getting there."""
        offsets = np.round((points - self._points[_CENTRE]) / self._cell)
        nearest = _CENTRE + (offsets.imag * _SIDE + offsets.real).astype(np.intp)
        beside = nearest[:, None] + np.add.outer([-_SIDE, 0, _SIDE], [-1, 0, 1]).ravel()
        cells = beside[np.arange(len(points)), self._efforts[beside].argmin(axis=1)]
        return cells, self._efforts[cells]

    def refuge(self, towards: complex) -> list[Point] | None:
        """The way to the nearest place where the robot is in nobody's way."""
        merit = self._efforts + 0.7 * np.abs(self._points - towards)
        merit[~self._may_stay] = np.inf
        best = int(merit.argmin())
        return self.way_to(best, self._points[best]) if np.isfinite(merit[best]) else None

    def way_to(self, cell: int, end: complex) -> list[Point]:
        cells = [cell]
        while cells[-1] != _CENTRE:
            cells.append(self._before[cells[-1]])
        points = np.append(self._points[cells[::-1]], end)
        efforts = self._efforts[cells[::-1]]
        efforts = np.append(efforts, efforts[-1] + 2 * abs(end - points[-2]))
        kept = [0]
        while (at := kept[-1]) < len(points) - 1:
            # Cut straight to the last point for which that costs no more than the cells do.
            sides = points[at + 1 :] - points[at]
            shares = (np.arange(2 * len(sides)) + 0.5) / (2 * len(sides))
            cost, _ = self._judge(points[at] + np.outer(sides, shares))
            no_dearer = cost.mean(axis=1) * np.abs(sides) <= 1.03 * (
                efforts[at + 1 :] - efforts[at]
            )
            kept.append(at + 1 + int(np.flatnonzero(no_dearer).max(initial=0)))
        return [(point.real, point.imag) for point in points[kept].tolist()]

    def _judge(self, points: Points) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
        cost, may_stay = self._crowd.judge(points)
        room = self._walls.room(points)
        cost += 1 + 5 * np.maximum(_WALL_EASE - room, 0)
        # Dear rather than forbidden close by: the robot may be standing against a wall.
        tight = room < _WALL_ROOM
        close_by = np.abs(points - complex(*self._crowd.here)) < 1.5 * self._cell
        cost[tight] += np.where(close_by & (room > 0), 1.0, np.inf)[tight]
        return cost, may_stay & ~tight


@functools.cache
def _lattice() -> tuple[Points, csr_matrix]:
    """The offsets of the square's cells, and the steps between neighbours."""
    rows, columns = np.divmod(np.arange(_SIDE**2), _SIDE)
    starts, ends, lengths = [], [], []
    for down, across in [(r, c) for r in (-1, 0, 1) for c in (-1, 0, 1) if r or c]:
        inside = (abs(rows + down - REACH) <= REACH) & (abs(columns + across - REACH) <= REACH)
        starts.append(np.flatnonzero(inside))
        ends.append(starts[-1] + down * _SIDE + across)
        lengths.append(np.full(len(starts[-1]), abs(complex(down, across))))
    steps = csr_matrix((np.concatenate(lengths), (np.concatenate(starts), np.concatenate(ends))))
    return (columns - REACH) + 1j * (rows - REACH), steps
