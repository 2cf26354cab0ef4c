"""Shortest ways to a goal that is no node of the graph."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_matrix

from done_cpta_ros.floor.lanes.network import Link
from done_cpta_ros.floor.travel import Point

_TINY = 1e-6  # SciPy reads a cost of zero as no link


class Fields:
    """A graph of `size` numbered states, from its steps as (from, to, cost)."""

    def __init__(self, size: int, steps: Sequence[tuple[int, int, float]]) -> None:
        table = np.array(steps, float).reshape(-1, 3)
        pairs = table[:, 1].astype(int), table[:, 0].astype(int)
        self._back = csr_matrix((table[:, 2] + _TINY, pairs), shape=(size, size))
        self._size = size

    def to(self, last: Mapping[int, float]) -> NDArray[np.float32]:
        """The least cost from each state, given what is left to pay from the `last` ones."""
        back, size = self._back, self._size
        graph = csr_matrix(
            (
                np.append(back.data, [cost + _TINY for cost in last.values()]),
                np.append(back.indices, np.array(list(last), back.indices.dtype)),
                np.append(back.indptr, back.indptr.dtype.type(back.nnz + len(last))),
            ),
            shape=(size + 1, size + 1),
        )
        return np.asarray(csgraph.dijkstra(graph, indices=size)[:size], np.float32)


def spread(
    links: Sequence[Link], origin: Point, cost: Callable[[Link], float], backward: bool = False
) -> dict[Point, float]:
    """The least cost from `origin` to each point of a few links, or from each point to it."""
    costs = {origin: 0.0}
    changed = True
    while changed:
        changed = False
        for link in links:
            near, far = (link.end, link.start) if backward else (link.start, link.end)
            if near in costs and (total := costs[near] + cost(link)) < costs.get(far, math.inf):
                costs[far], changed = total, True
    return costs
