"""Ways through a crowd: round other robots, up to where one has to wait, or out of their way."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.jit import jit, kernel
from done_cpta_ros.robot.driving import way
from done_cpta_ros.robot.driving.costs import Numbers, Scene, judge
from done_cpta_ros.robot.driving.flood import CENTRE, COLUMNS, PULL, REACH, ROWS, SIDE, Cells, flood

_LOOK = REACH - 3  # cells along the way
_HOLD_BACK = 5  # cells short of an obstruction, so that the robot there has room to leave


def way_through(scene: Scene, wanted: Sequence[Point], must_leave: bool) -> list[Point] | None:
    """As much of the `wanted` way as can be driven. None if the robot must leave and cannot."""
    ahead = way.head(wanted, _LOOK * scene.cell)
    xs, ys, spacing = _sample(np.array(ahead, np.float64), scene.cell)
    cost, may_stay = judge(scene, xs, ys, False)
    # The way itself leads through gaps that the search's cells are too coarse for.
    clear, blocked, directly, target = _survey(cost, may_stay)
    if clear and not must_leave:
        return list(wanted)

    last, farthest = len(xs) - 1, -1
    found: list[Point] = []
    if target == last or (target >= blocked and not must_leave):
        farthest, found = _round(scene, xs, ys, may_stay[: target + 1], spacing, must_leave)
    if farthest == last:
        return [*found, *(wanted[len(ahead) - 1 :] if ahead[-1] != wanted[-1] else [])]
    if directly == last:
        return list(wanted)
    if must_leave:
        return _refuge(scene, xs[last], ys[last])
    if farthest >= blocked:
        return found
    return way.head(wanted, spacing * max(directly - _HOLD_BACK, 0))


@functools.cache
def warm_up() -> None:
    """Compile the search now: a robot that is moving cannot wait for that."""
    body, frame = np.array([[1.0, 0.0, 0.3, 0.1, 0.1]]), np.array([0, 0, 0, 0, 0, 0, np.inf])
    scene = Scene(0.0, 0.0, 0.1, body, np.empty((0, 7)), np.ones((1, 1), np.uint8), frame)
    way_through(scene, [(0.0, 0.0), (2.0, 0.0)], False)


@jit
def _sample(corners: Numbers, most: float) -> tuple[Numbers, Numbers, float]:
    """Points at even steps of at most `most` along a way, both ends included, and that step."""
    reached = np.zeros(len(corners))
    for at in range(1, len(corners)):
        dx, dy = corners[at, 0] - corners[at - 1, 0], corners[at, 1] - corners[at - 1, 1]
        reached[at] = reached[at - 1] + math.hypot(dx, dy)
    steps = math.ceil(reached[-1] / most)
    spacing, side = reached[-1] / max(steps, 1), 0
    xs, ys = np.full(steps + 1, corners[-1, 0]), np.full(steps + 1, corners[-1, 1])
    for at in range(steps):
        while reached[side + 1] <= at * spacing:
            side += 1
        share = (at * spacing - reached[side]) / (reached[side + 1] - reached[side])
        xs[at] = corners[side, 0] + share * (corners[side + 1, 0] - corners[side, 0])
        ys[at] = corners[side, 1] + share * (corners[side + 1, 1] - corners[side, 1])
    return xs, ys, spacing


@kernel
def _survey(cost: Numbers, may_stay: NDArray[np.bool_]) -> tuple[bool, int, int, int]:
    """Whether the way costs nothing; its first forbidden point; and the last points at which
    one may stay, before that one and of all."""
    clear, blocked, directly, target = True, len(cost), -1, -1
    for at in range(len(cost)):
        clear = clear and cost[at] == 0
        if math.isinf(cost[at]):
            blocked = min(blocked, at)
        if may_stay[at]:
            target = at
            directly = at if at < blocked else directly
    return clear, blocked, directly, target


def _round(
    scene: Scene,
    xs: Numbers,
    ys: Numbers,
    may_stay: NDArray[np.bool_],
    spacing: float,
    must_leave: bool,
) -> tuple[int, list[Point]]:
    """The farthest point that is worth a detour, and the way to it; -1 if none is."""
    # A robot that may wait does not go far round what will soon have passed.
    least, rise = math.inf if must_leave else REACH * scene.cell, 3 * spacing
    target = len(may_stay) - 1
    efforts, before = flood(scene, xs[target], ys[target], least + rise * target, False)
    for at in range(target, -1, -1):
        if may_stay[at]:
            cell = _entry(efforts, (ys[at] - scene.y) / scene.cell, (xs[at] - scene.x) / scene.cell)
            if efforts[cell] < least + rise * at:
                return at, _points(_way_to(scene, efforts, before, cell, xs[at], ys[at]))
    return -1, []


@kernel
def _entry(efforts: Numbers, row: float, column: float) -> int:
    """The cheapest cell beside a point."""
    best = nearest = CENTRE + round(row) * SIDE + round(column)
    for middle in range(nearest - SIDE, nearest + SIDE + 1, SIDE):
        for cell in range(middle - 1, middle + 2):
            if efforts[cell] < efforts[best]:
                best = cell
    return best


def _refuge(scene: Scene, x: float, y: float) -> list[Point] | None:
    """The way to the nearest place where the robot is in nobody's way."""
    efforts, before = flood(scene, x, y, math.inf, True)
    (cells,) = np.isfinite(efforts).nonzero()
    xs, ys = scene.x + scene.cell * COLUMNS[cells], scene.y + scene.cell * ROWS[cells]
    _, may_stay = judge(scene, xs, ys, True)
    best = np.where(may_stay, efforts[cells] + PULL * np.hypot(xs - x, ys - y), np.inf).argmin()
    if not may_stay[best]:
        return None
    return _points(_way_to(scene, efforts, before, cells[best], xs[best], ys[best]))


@jit
def _way_to(
    scene: Scene, efforts: Numbers, before: Cells, cell: int, x: float, y: float
) -> Numbers:
    """The corners from the robot through `cell` to (x, y)."""
    count, at = 2, cell
    while at != CENTRE:
        count, at = count + 1, before[at]
    steps, at = np.empty((count, 3)), cell  # x, y and the effort so far
    for index in range(count - 2, -1, -1):
        steps[index, 0] = scene.x + scene.cell * (at % SIDE - REACH)
        steps[index, 1] = scene.y + scene.cell * (at // SIDE - REACH)
        steps[index, 2], at = efforts[at], before[at]
    steps[-1, 0], steps[-1, 1] = x, y
    steps[-1, 2] = steps[-2, 2] + 2 * math.hypot(x - steps[-2, 0], y - steps[-2, 1])

    corners, kept, at = np.empty((count, 2)), 0, 0
    while True:
        corners[kept, 0], corners[kept, 1], kept = steps[at, 0], steps[at, 1], kept + 1
        if at == count - 1:
            return corners[:kept]
        to = count - 1
        while to > at + 1 and not _cuts(scene, steps[at], steps[to]):
            to -= 1 + (to - at) // 6
        at = to


@jit
def _cuts(scene: Scene, start: Numbers, end: Numbers) -> bool:
    """Whether the straight line between two steps costs no more than the cells between them."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    metres = math.hypot(dx, dy)
    count = math.ceil(2 * metres / scene.cell) + 1
    xs, ys = np.empty(count), np.empty(count)
    for at in range(count):
        xs[at], ys[at] = start[0] + dx * (at + 0.5) / count, start[1] + dy * (at + 0.5) / count
    cost, _ = judge(scene, xs, ys, True)
    return bool(metres == 0 or cost.sum() / count * metres <= 1.03 * (end[2] - start[2]))


def _points(corners: Numbers) -> list[Point]:
    return [(x, y) for x, y in corners.tolist()]
