"""Ways through doors and slanting passages, which straight lanes along the walls miss."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_matrix

Cell = tuple[int, int]
Neighbours = dict[Cell, list[Cell]]

_DETOUR = 2.0  # times the way over the floor, beyond which the way by the lanes is too long


def add_bridges(
    lanes: Neighbours,
    spare: NDArray[np.float64],
    pitch: int,
    join: Callable[[Cell, Cell], None],
) -> None:
    """Call `join` for each side of each missing way. It must add the side to `lanes`.

    `spare` is the room that a robot has left in each cell, in cells; below 0 it does not fit.
    """
    cells = np.argwhere(spare >= 0)
    numbers = np.full(spare.shape, -1)
    numbers[spare >= 0] = np.arange(len(cells))
    nodes = [numbers[cell] for cell in lanes if numbers[cell] >= 0]
    if not nodes:
        return
    ones, others, lengths = _steps(numbers)
    toll = 1 + 2 * np.clip(1 - spare[spare >= 0] / (pitch / 3), 0, 1) ** 2  # keeps to the middle
    graph = csr_matrix(
        (lengths * (toll[ones] + toll[others]) / 2, (ones, others)), (len(cells),) * 2
    )
    costs, before, owners = csgraph.dijkstra(
        graph, directed=False, indices=nodes, min_only=True, return_predecessors=True
    )

    def trail(number: int) -> list[Cell]:
        found = []
        while number >= 0:
            found.append((int(cells[number, 0]), int(cells[number, 1])))
            number = before[number]
        return found

    # Where the floor nearest to one node meets that nearest to another, there is a way between.
    meet = np.flatnonzero(owners[ones] != owners[others])
    meet = meet[np.argsort(costs[ones[meet]] + costs[others[meet]], kind="stable")]
    pairs = np.sort([owners[ones[meet]], owners[others[meet]]], axis=0).astype(np.int64)
    for index in meet[np.sort(np.unique(pairs[0] * len(cells) + pairs[1], return_index=True)[1])]:
        way = trail(ones[index])[::-1] + trail(others[index])
        if not _within(lanes, way[0], way[-1], _DETOUR * len(way) + 4 * pitch):
            for start, end in itertools.pairwise(_straightened(way, spare, pitch)):
                join(start, end)


def _steps(numbers: NDArray[np.int64]) -> tuple[NDArray[np.int64], ...]:
    pairs = [
        (numbers[:, :-1], numbers[:, 1:], 1.0),
        (numbers[:-1], numbers[1:], 1.0),
        (numbers[:-1, :-1], numbers[1:, 1:], math.sqrt(2)),
        (numbers[:-1, 1:], numbers[1:, :-1], math.sqrt(2)),
    ]
    found = []
    for one, other, length in pairs:
        both = (one >= 0) & (other >= 0)
        found.append((one[both], other[both], np.full(np.count_nonzero(both), length)))
    return tuple(np.concatenate(part) for part in zip(*found, strict=True))


def _within(lanes: Neighbours, start: Cell, goal: Cell, most: float) -> bool:
    queue, seen = [(0.0, 0.0, start)], set()
    while queue:
        estimate, length, cell = heapq.heappop(queue)
        if cell == goal or estimate > most:
            return estimate <= most
        if cell not in seen:
            seen.add(cell)
            for other in lanes.get(cell, ()):
                total = length + math.dist(cell, other)
                heapq.heappush(queue, (total + math.dist(other, goal), total, other))
    return False


def _straightened(way: list[Cell], spare: NDArray[np.float64], pitch: int) -> list[Cell]:
    """As few corners as leave about the room that the way has."""
    if len(way) <= 2:
        return way
    line = np.rint(np.linspace(way[0], way[-1], 2 * len(way))).astype(int)
    least = min(spare[tuple(np.array(way).T)].min(), pitch / 8)
    if spare[tuple(line.T)].min() >= least:
        return [way[0], way[-1]]
    offsets, (down, across) = np.array(way[1:-1]) - way[0], np.subtract(way[-1], way[0])
    corner = 1 + int(np.abs(offsets @ (across, -down)).argmax())
    first = _straightened(way[: corner + 1], spare, pitch)
    return first + _straightened(way[corner:], spare, pitch)[1:]
