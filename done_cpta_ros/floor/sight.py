"""Lines of sight across the grid. Positions are (row, column), and lengths are in cells."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.jit import inline, jit, kernel

FINE = 4  # `room` counts quarters of a cell

# For each cell, how far it is to the edge of the drivable floor; 0 where it is not drivable.
Room = NDArray[np.uint8]


class Corners(NamedTuple):
    """The corners of the outlines round the obstacles. A shortest path bends only at these."""

    feet: NDArray[np.float64]  # (k, 2), on the edge of the drivable floor
    eyes: NDArray[np.float64]  # (k, 2), a margin out from it
    normals: NDArray[np.float64]  # (k, 4): of the outline before the corner, then after it
    following: NDArray[np.int64]  # the next corner of the same outline
    slack: float  # how far a point on the floor can lie behind an outline


@kernel
def sees(room: Room, row: float, column: float, to_row: float, to_column: float) -> bool:
    """Whether the line between two drivable points is drivable. It strides where there is room."""
    if row > to_row or (row == to_row and column > to_column):  # the same answer from both ends
        row, column, to_row, to_column = to_row, to_column, row, column
    length = math.sqrt((to_row - row) ** 2 + (to_column - column) ** 2)
    if length <= 1.0:
        return True
    down, across = (to_row - row) / length, (to_column - column) / length
    covered = 0.0
    while covered < length:
        here = room[int(row + covered * down), int(column + covered * across)]
        if here == 0:
            return False
        covered += max(1.0, here / FINE - 1.0)
    return True


@jit
def in_sight(room: Room, row: float, column: float, eyes: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Which of `eyes` a point sees."""
    seen = np.empty(len(eyes), np.bool_)
    for index in range(len(eyes)):
        seen[index] = sees(room, row, column, eyes[index, 0], eyes[index, 1])
    return seen


@inline
def _grazes(normals: NDArray[np.float64], corner: int, down: float, across: float) -> float:
    """How far a line from this offset to the corner is from being a tangent; below 0 if it is."""
    before = down * normals[corner, 0] + across * normals[corner, 1]
    after = down * normals[corner, 2] + across * normals[corner, 3]
    return float(max(min(before, after), -max(before, after)))


@jit
def tangents(
    room: Room, corners: Corners, row: float, column: float, own: int
) -> NDArray[np.int64]:
    """The corners in sight that a path from a point could bend round.

    `own` is -1, or the corner that the point is. Then only later corners are looked at, and the
    line must be a tangent at both ends.
    """
    eyes, normals, slack = corners.eyes, corners.normals, corners.slack
    found = np.empty(len(eyes), np.int64)
    count = 0
    for corner in range(own + 1, len(eyes)):
        down, across = row - eyes[corner, 0], column - eyes[corner, 1]
        if (
            _grazes(normals, corner, down, across) <= slack
            and (own < 0 or _grazes(normals, own, down, across) <= slack)
            and sees(room, row, column, eyes[corner, 0], eyes[corner, 1])
        ):
            found[count] = corner
            count += 1
    return found[:count].copy()
