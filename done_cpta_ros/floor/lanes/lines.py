"""Straight lanes along the rows of a grid: aisles' centre lines first, then the floor between."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

Mask = NDArray[np.bool_]

_ROUNDS = 4
_SPREAD = 1.25  # pitches between neighbouring lanes, where there is room to spare
_STOP_VOTE = 3.0  # pitches of aisle that a stop counts for


class Line(NamedTuple):
    """The cells of one row from `first` to `last`."""

    row: int
    first: int
    last: int


def find_lines(
    drivable: Mask, pitch: int, stops: Sequence[tuple[int, int]], known: Sequence[Line] = ()
) -> list[Line]:
    """Lines at least `pitch` cells from each other and the `known`, through `stops` if they can."""
    left = drivable.copy()
    for line in known:
        _strike(left, line, pitch)
    lines: list[Line] = []
    for _ in range(_ROUNDS):
        votes = _votes(left, pitch, stops)
        sums = np.pad(np.cumsum(votes, axis=1), ((0, 0), (1, 0)))
        rows, firsts, lasts = _runs(left)
        scores = (sums[rows, lasts + 1] - sums[rows, firsts]) * (lasts - firsts >= pitch)
        for index in np.argsort(-scores, kind="stable")[: np.count_nonzero(scores > 0)]:
            row, first, last = int(rows[index]), int(firsts[index]), int(lasts[index])
            cells = left[row, first : last + 1]
            if votes[row, first : last + 1] @ cells < 0.7 * scores[index]:
                continue  # better lines have taken its place; the next round looks again
            for _, start, end in zip(*_runs(cells[None]), strict=True):
                if end - start >= pitch:
                    lines.append(Line(row, first + int(start), first + int(end)))
                    _strike(left, lines[-1], pitch)
    return lines


def flows(lines: Sequence[Line]) -> dict[Line, int]:
    """1 or -1 for each line: the opposite of the nearest one before it that is as long."""
    flow: dict[Line, int] = {}
    for line in sorted(lines):
        wanted = 0.6 * (line.last - line.first)
        beside = (
            other
            for other in reversed(flow)
            if min(line.last, other.last) - max(line.first, other.first) >= wanted
        )
        flow[line] = next((-flow[other] for other in beside), 1)
    return flow


def widths(drivable: Mask) -> NDArray[np.int32]:
    """For each cell, the length of the drivable part of its column."""
    labels, _ = ndimage.label(drivable, [[0, 1, 0]] * 3)
    return np.asarray(np.bincount(labels.ravel())[labels] * drivable, np.int32)


def _votes(left: Mask, pitch: int, stops: Sequence[tuple[int, int]]) -> NDArray[np.float64]:
    """Each cross-section votes for the rows that would fill it. Narrow ones have most to lose."""
    votes = np.zeros(left.shape)
    columns, lows, highs = _runs(left.T)
    counts = (highs - lows) // pitch + 1
    spacing = np.minimum((highs - lows) // np.maximum(counts - 1, 1), int(_SPREAD * pitch))
    firsts = (lows + highs - spacing * (counts - 1)) // 2
    for lane in range(int(counts.max(initial=0))):
        has = counts > lane
        votes[firsts[has] + lane * spacing[has], columns[has]] = 1 / counts[has] ** 2
    for row, column in stops:
        votes[row, column] += _STOP_VOTE * pitch
    # Rough walls scatter the votes over neighbouring rows.
    return np.asarray(ndimage.convolve1d(votes, [0.2, 0.5, 1, 0.5, 0.2], axis=0) * left)


def _runs(mask: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
    """The row, first column and last column of each run of true cells."""
    steps = np.diff(np.pad(mask, ((0, 0), (1, 1))).astype(np.int8), axis=1)
    rows, firsts = np.nonzero(steps == 1)
    return rows, firsts, np.nonzero(steps == -1)[1] - 1


def _strike(left: Mask, line: Line, pitch: int) -> None:
    left[max(line.row - pitch + 1, 0) : line.row + pitch, line.first : line.last + 1] = False
