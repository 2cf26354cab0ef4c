"""The nearest picks of a pick. A short search asks for few, so each list is made on demand."""

from __future__ import annotations

import math

import numpy as np

from done_cpta_ros.floor.travel import MATRIX
from done_cpta_ros.planning.arrays import Floors, Ints, distance
from done_cpta_ros.planning.refine.tables import NONE, Neighbours
from done_cpta_ros.planning.steps import step

COUNT = 40


def new_neighbours(metric: Floors, picks: int, planned: Ints) -> Neighbours:
    """Empty lists for the `planned` picks."""
    by_x = planned[np.argsort(metric.points[planned, 0], kind="stable")]
    place = np.zeros(picks, np.int64)
    place[by_x] = np.arange(len(by_x))
    count = max(min(COUNT, len(planned)), 1)
    return Neighbours(np.full((picks, count), NONE, np.int64), by_x, place, np.empty(count))


@step
def find_neighbours(metric: Floors, near: Neighbours, pick: int) -> None:
    """Make sure of `near.of[pick]`, which begins with the pick itself."""
    if near.of[pick, 0] == NONE:
        _sweep(metric, near, pick)


@step
def _sweep(metric: Floors, near: Neighbours, pick: int) -> None:
    """Look east and west in turn. No way is shorter than its extent in x, which ends the look."""
    count, x = len(near.metres), metric.points[pick, 0]
    for slot in range(count):
        near.of[pick, slot], near.metres[slot] = pick, math.inf
    near.metres[0] = -1.0
    for reach in range(1, len(near.by_x)):
        looking = False
        for place in (near.place[pick] - reach, near.place[pick] + reach):
            if 0 <= place < len(near.by_x):
                other = near.by_x[place]
                if abs(metric.points[other, 0] - x) < near.metres[count - 1]:
                    looking = True
                    _consider(near, pick, other, _apart(metric, pick, other))
        if not looking:
            break


@step
def _apart(metric: Floors, pick: int, other: int) -> float:
    """The shortest way between them, in either direction and on any floor."""
    least = math.inf
    for floor in range(len(metric.matrix)):
        least = min(least, distance(metric, floor, pick, other))
        if metric.kind == MATRIX:
            least = min(least, distance(metric, floor, other, pick))
    return least


@step
def _consider(near: Neighbours, pick: int, other: int, metres: float) -> None:
    slot = len(near.metres) - 1
    if metres < near.metres[slot]:
        while near.metres[slot - 1] > metres:
            near.metres[slot], near.of[pick, slot] = near.metres[slot - 1], near.of[pick, slot - 1]
            slot -= 1
        near.metres[slot], near.of[pick, slot] = metres, other
