"""Distances from one node to many, laid out so that the processor works on several at once."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from done_cpta_ros.floor.travel import EUCLIDEAN, MANHATTAN
from done_cpta_ros.planning.arrays import Floats, Floors, Ints
from done_cpta_ros.planning.steps import inner_step, step


class Places(NamedTuple):
    """A row of nodes, with their coordinates side by side."""

    node: Ints
    x: Floats
    y: Floats
    metres: Floats  # what was measured last


def places(metric: Floors, nodes: Ints) -> Places:
    """A row that starts as a copy of `nodes`."""
    x, y = metric.points[nodes, 0], metric.points[nodes, 1]
    return Places(nodes.copy(), x, y, np.empty(len(nodes)))


@inner_step
def put(metric: Floors, row: Places, slot: int, node: int) -> None:
    """Put a node into a slot of the row."""
    row.node[slot] = node
    row.x[slot], row.y[slot] = metric.points[node, 0], metric.points[node, 1]


@inner_step
def measure_from(metric: Floors, floor: int, node: int, row: Places, count: int) -> None:
    """Fill `row.metres` with the ways from a node to the first `count` slots."""
    if metric.kind <= EUCLIDEAN:
        _measure(metric, node, row, count)
    else:
        for slot in range(count):
            row.metres[slot] = metric.matrix[floor, node, row.node[slot]]


@inner_step
def measure_to(metric: Floors, floors: Ints, row: Places, node: int) -> None:
    """Fill `row.metres` with the way from each slot, on its own floor, to a node."""
    if metric.kind <= EUCLIDEAN:
        _measure(metric, node, row, len(floors))
    else:
        for slot in range(len(floors)):
            row.metres[slot] = metric.matrix[floors[slot], row.node[slot], node]


@step
def _measure(metric: Floors, node: int, row: Places, count: int) -> None:
    x, y = metric.points[node, 0], metric.points[node, 1]
    if metric.kind == MANHATTAN:
        for slot in range(count):
            row.metres[slot] = abs(row.x[slot] - x) + abs(row.y[slot] - y)
    else:
        for slot in range(count):
            dx, dy = row.x[slot] - x, row.y[slot] - y
            row.metres[slot] = math.sqrt(dx * dx + dy * dy)
