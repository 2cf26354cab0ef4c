"""The picks that no robot has been given yet, laid out so that most need not be looked at.

They lie in *slots*, and a *block* of slots holds picks that are near each other and of like weight.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from done_cpta_ros.floor.travel import MATRIX
from done_cpta_ros.planning.arrays import ANY, Arrays, Floats, Ints, station_ways
from done_cpta_ros.planning.steps import inner_step

BLOCK = 32  # slots
_BLOCKS_A_CLASS = 60  # with more, heavy picks are kept apart from light ones


class Boxes(NamedTuple):
    """What bounds the picks of each block."""

    west: Floats
    east: Floats
    south: Floats
    north: Floats
    lightest: Floats


class Waiting(NamedTuple):
    """By slot, unless stated."""

    pick: Ints
    x: Floats
    y: Floats
    demand: Floats  # inf where there is no pick, or no longer
    home: Floats  # by floor and slot: metres to the pick's station, or to the nearest
    urgency: Ints  # 0 for an ordinary pick
    boxes: Boxes
    by_weight: Ints  # the slots from the lightest pick up, and then two of an empty one
    first_two: Ints  # where in `by_weight` the two lightest are that still wait
    lightest: Floats  # their demands
    left: Ints  # one entry: how many wait


def lay_out(arrays: Arrays, urgency: Ints) -> Waiting:
    """All the picks from which a way leads to a station that may take them."""
    picks, count = arrays.picks, len(arrays.picks.demand)
    ways = station_ways(arrays.metric, arrays.stations.node, count)
    named = picks.station[:, None]
    if (named != ANY).any():
        ways = np.where((named == ANY) | (named == np.arange(ways.shape[2])), ways, np.inf)
    home = ways.min(axis=2, initial=np.inf)
    servable = np.flatnonzero(home.min(axis=0) < np.inf)
    left = len(servable)

    # The last block is filled up with its last pick, so that its box stays small.
    order = _in_blocks(arrays, servable)
    pick = np.append(order, order[-1:].repeat(BLOCK - left % BLOCK)).astype(np.int64)
    x, y, demand = arrays.metric.points[pick, 0], arrays.metric.points[pick, 1], picks.demand[pick]
    demand[left:] = np.inf
    xs, ys, demands = (values.reshape(-1, BLOCK) for values in (x, y, demand))
    by_weight = np.append(demand[:left].argsort(), (left, left)).astype(np.int64)
    return Waiting(
        pick,
        x,
        y,
        demand,
        np.ascontiguousarray(home[:, pick]),
        urgency[pick],
        Boxes(xs.min(axis=1), xs.max(axis=1), ys.min(axis=1), ys.max(axis=1), demands.min(axis=1)),
        by_weight,
        np.arange(2, dtype=np.int64),
        demand[by_weight[:2]] if left else np.full(2, np.inf),
        np.array([left], np.int64),
    )


def _in_blocks(arrays: Arrays, picks: Ints) -> Ints:
    """Sorted into classes of weight, each into strips from west to east, and each northward."""
    blocks = math.ceil(len(picks) / BLOCK)
    if blocks <= 2 or arrays.metric.kind == MATRIX:  # on a map, boxes say little of distances
        return picks
    classes = math.ceil(blocks / _BLOCKS_A_CLASS)
    strips = math.ceil(math.sqrt(blocks / classes))
    strip = BLOCK * math.ceil(blocks / classes / strips)
    x, y = arrays.metric.points.T
    for values, run in ((arrays.picks.demand, len(picks)), (x, strip * strips), (y, strip)):
        if classes > 1 or values is not arrays.picks.demand:
            keys = values[picks]
            parts = range(0, len(picks), run)
            picks = picks[np.concatenate([at + keys[at : at + run].argsort() for at in parts])]
    return picks


@inner_step
def stop_waiting(waiting: Waiting, slot: int) -> bool:
    """Empty a slot, and tell whether that changed the two smallest demands."""
    waiting.demand[slot] = np.inf
    waiting.left[0] -= 1
    changed, at, end = False, waiting.first_two[0], len(waiting.by_weight) - 2
    for rank in range(2):
        while at < end and waiting.demand[waiting.by_weight[at]] == np.inf:
            at = max(at + 1, waiting.first_two[1])  # all between the two have gone
        demand = waiting.demand[waiting.by_weight[at]]
        changed |= demand != waiting.lightest[rank]
        waiting.first_two[rank], waiting.lightest[rank] = at, demand
        at = max(at + 1, waiting.first_two[1])
    return changed
