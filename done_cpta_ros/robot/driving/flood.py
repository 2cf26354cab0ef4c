"""The cheapest ways from a robot to the cells of a square around it."""

from __future__ import annotations

import functools
import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_matrix

from done_cpta_ros.jit import COMPILED, inline, jit
from done_cpta_ros.robot.driving.costs import Numbers, Scene, among_robots, among_walls, judge

Cells = NDArray[np.int32]

REACH = 36  # cells from the robot to the edge of the square
SIDE = 2 * REACH + 1
CENTRE = SIDE**2 // 2
PULL = 0.7  # effort that a refuge may cost more, for each metre that it is nearer to the goal

ROWS, COLUMNS = (part - float(REACH) for part in np.divmod(np.arange(SIDE**2), SIDE))


@jit
def _flood_towards(
    scene: Scene, x: float, y: float, most: float, refuge: bool
) -> tuple[Numbers, Cells]:
    """A*, which prices only the cells that it meets."""
    efforts, before = np.full(SIDE**2, np.inf), np.empty(SIDE**2, np.int32)
    costs = np.zeros(SIDE**2)  # 0 until priced, and -1 once the cell is settled
    may_stay = np.empty(SIDE**2, np.bool_)
    keys, heap = np.empty(8 * SIDE**2), np.empty(8 * SIDE**2, np.int32)
    goal_row, goal_column = (y - scene.y) / scene.cell, (x - scene.x) / scene.cell
    if not refuge:
        goal_row, goal_column = np.rint(goal_row), np.rint(goal_column)
    cost, may_stay[CENTRE] = _price(scene, 0, 0)
    costs[CENTRE], efforts[CENTRE] = 1.0 if math.isinf(cost) else cost, 0.0
    size = _push(keys, heap, 0, 0.0, CENTRE)
    while size:
        at, size = heap[0], _pop(keys, heap, size)
        leaving, costs[at] = costs[at], -1.0
        if leaving < 0:
            continue
        row, column = at // SIDE - REACH, at % SIDE - REACH
        if may_stay[at] if refuge else max(abs(row - goal_row), abs(column - goal_column)) <= 1:
            break
        for to_row in range(max(row - 1, -REACH), min(row + 1, REACH) + 1):
            for to_column in range(max(column - 1, -REACH), min(column + 1, REACH) + 1):
                to = CENTRE + to_row * SIDE + to_column
                if costs[to] == 0:
                    costs[to], may_stay[to] = _price(scene, to_row, to_column)
                length = 1.0 if to_row == row or to_column == column else math.sqrt(2)
                effort = efforts[at] + length * scene.cell / 2 * (leaving + costs[to])
                if costs[to] > 0 and effort < efforts[to] and effort <= most:
                    efforts[to], before[to] = effort, at
                    left = _left(abs(to_row - goal_row), abs(to_column - goal_column), refuge)
                    size = _push(keys, heap, size, effort + left * scene.cell, to)
    return efforts, before


@inline
def _left(rows: float, columns: float, refuge: bool) -> float:
    """No more than what is still to come, in cells."""
    if refuge:
        return PULL * math.sqrt(rows**2 + columns**2)
    longer, shorter = max(rows, columns, 1.0) - 1, max(min(rows, columns), 1.0) - 1
    return longer + (math.sqrt(2) - 1) * shorter


@inline
def _price(scene: Scene, row: int, column: int) -> tuple[float, bool]:
    x, y = scene.x + column * scene.cell, scene.y + row * scene.cell
    cost, solid, tight = among_walls(scene, x, y)
    if solid:
        return np.inf, False
    more, forbidden, in_the_way = among_robots(scene, x, y)
    return np.inf if forbidden else cost + more, not (tight or in_the_way)


@inline
def _push(keys: Numbers, heap: Cells, size: int, key: float, cell: int) -> int:
    at = size
    while at and keys[(at - 1) // 2] > key:
        keys[at], heap[at] = keys[(at - 1) // 2], heap[(at - 1) // 2]
        at = (at - 1) // 2
    keys[at], heap[at] = key, cell
    return size + 1


@inline
def _pop(keys: Numbers, heap: Cells, size: int) -> int:
    size, at = size - 1, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1 + (keys[2 * at + 2] < keys[2 * at + 1])
        if keys[child] >= keys[size]:
            break
        keys[at], heap[at] = keys[child], heap[child]
        at = child
    keys[at], heap[at] = keys[size], heap[size]
    return size


def _flood_all(
    scene: Scene, x: float, y: float, most: float, refuge: bool
) -> tuple[Numbers, Cells]:
    """Without Numba, SciPy covers the whole square far sooner than Python would a part."""
    steps = _steps()
    cost, _ = judge(scene, scene.x + scene.cell * COLUMNS, scene.y + scene.cell * ROWS, True)
    leaving = np.repeat(np.where(np.isinf(cost), 1.0, cost), np.diff(steps.indptr))
    weights = steps.data * (scene.cell / 2) * (leaving + cost[steps.indices])
    graph = csr_matrix((weights, steps.indices, steps.indptr), shape=steps.shape)
    efforts, before = csgraph.dijkstra(graph, indices=CENTRE, return_predecessors=True, limit=most)
    return efforts, before


@functools.cache
def _steps() -> csr_matrix:
    """Between neighbouring cells."""
    starts, ends, lengths = [], [], []
    for down, across in [(r, c) for r in (-1, 0, 1) for c in (-1, 0, 1) if r or c]:
        inside = (abs(ROWS + down) <= REACH) & (abs(COLUMNS + across) <= REACH)
        starts.append(np.flatnonzero(inside))
        ends.append(starts[-1] + down * SIDE + across)
        lengths.append(np.full(len(starts[-1]), math.hypot(down, across)))
    return csr_matrix((np.concatenate(lengths), (np.concatenate(starts), np.concatenate(ends))))


# Each cell's effort, if that is within `most`, and the cell before it. It may stop once it has
# the cheapest cell beside (x, y) or, for a `refuge`, the best one to stay in on the way there.
flood = _flood_towards if COMPILED else _flood_all
