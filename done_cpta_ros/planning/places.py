"""Distances from one node to many, laid out so that the processor works on several at once."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from done_cpta_ros.floor.travel import EUCLIDEAN, MANHATTAN, Metric
from done_cpta_ros.jit import inline, kernel
from done_cpta_ros.planning.arrays import Floats, Ints


class Places(NamedTuple):
    """A row of nodes, with their coordinates side by side."""

    node: Ints
    x: Floats
    y: Floats
    metres: Floats  # what `measure_from` found last


def places(metric: Metric, nodes: Ints) -> Places:
    """A row that starts as a copy of `nodes`."""
    x, y = metric.points[nodes, 0], metric.points[nodes, 1]
    return Places(nodes.copy(), x, y, np.empty(len(nodes)))


@inline
def put(metric: Metric, row: Places, slot: int, node: int) -> None:
    """Put a node into a slot of the row."""
    row.node[slot] = node
    row.x[slot], row.y[slot] = metric.points[node, 0], metric.points[node, 1]


@kernel
def measure_from(metric: Metric, node: int, row: Places, count: int) -> None:
    """Fill `row.metres` for the first `count` slots."""
    x, y = metric.points[node, 0], metric.points[node, 1]
    if metric.kind == MANHATTAN:
        for slot in range(count):
            row.metres[slot] = abs(row.x[slot] - x) + abs(row.y[slot] - y)
    elif metric.kind == EUCLIDEAN:
        for slot in range(count):
            dx, dy = row.x[slot] - x, row.y[slot] - y
            row.metres[slot] = math.sqrt(dx * dx + dy * dy)
    else:
        for slot in range(count):
            row.metres[slot] = metric.matrix[node, row.node[slot]]
