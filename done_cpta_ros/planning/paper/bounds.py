"""Lower bounds on many estimates at once, in loops so plain that the processor runs several lanes.

They know weights and distances only. A pick that is too heavy for a robot now is reached by way of
its exit, and no other rule makes a way shorter.
"""

from __future__ import annotations

import math

import numpy as np

from done_cpta_ros.floor.travel import MANHATTAN, MATRIX
from done_cpta_ros.planning.arrays import Arrays, Floats
from done_cpta_ros.planning.paper.estimator import Fleet
from done_cpta_ros.planning.paper.waiting import BLOCK, Boxes, Waiting
from done_cpta_ros.planning.steps import inner_step, step

ROUNDING = 1 - 1e-6  # a detour may come out this much shorter than the direct way

Box = tuple[float, float, float, float]  # west, east, south, north


@inner_step
def bound_for_pick(arrays: Arrays, fleet: Fleet, waiting: Waiting, slot: int, out: Floats) -> None:
    """For one pick, a bound for each robot."""
    demand, x, y = waiting.demand[slot], waiting.x[slot], waiting.y[slot]
    if arrays.metric.kind != MATRIX:
        _bound_robots(arrays, fleet, (x, x, y, y), demand, out)
        return
    matrix, floor, pick = arrays.metric.matrix, arrays.robots.floor, waiting.pick[slot]
    for robot in range(len(out)):
        fits = demand <= fleet.room[robot]
        start = fleet.at.node[robot] if fits else fleet.exit.node[robot]
        metres = matrix[floor[robot], start, pick] + (0.0 if fits else fleet.to_exit[robot])
        out[robot] = _seconds(metres, fleet.pace[robot], demand <= arrays.robots.capacity[robot])


@inner_step
def bound_for_block(
    arrays: Arrays, fleet: Fleet, boxes: Boxes, block: int, demand: float, out: Floats
) -> None:
    """For the picks of a block from that weight up, a bound for each robot. Not on a map."""
    box = (boxes.west[block], boxes.east[block], boxes.south[block], boxes.north[block])
    _bound_robots(arrays, fleet, box, demand, out)


@step
def _bound_robots(arrays: Arrays, fleet: Fleet, box: Box, demand: float, out: Floats) -> None:
    kind, capacity = arrays.metric.kind, arrays.robots.capacity
    room, to_exit, pace = fleet.room, fleet.to_exit, fleet.pace
    at_x, at_y, exit_x, exit_y = fleet.at.x, fleet.at.y, fleet.exit.x, fleet.exit.y
    for robot in range(len(out)):
        direct = _to_box(kind, at_x[robot], at_y[robot], box)
        detour = to_exit[robot] + _to_box(kind, exit_x[robot], exit_y[robot], box)
        metres = direct if demand <= room[robot] else detour
        out[robot] = _seconds(metres, pace[robot], demand <= capacity[robot])


@step
def bound_blocks(arrays: Arrays, fleet: Fleet, waiting: Waiting, robot: int, out: Floats) -> None:
    """For one robot, a bound for each block."""
    kind, boxes, room = arrays.metric.kind, waiting.boxes, fleet.room[robot]
    west, east, south, north = boxes.west, boxes.east, boxes.south, boxes.north
    here = (fleet.at.x[robot], fleet.at.y[robot], 0.0)
    there = (fleet.exit.x[robot], fleet.exit.y[robot], fleet.to_exit[robot])
    capacity, lightest = arrays.robots.capacity[robot], boxes.lightest
    pace, scale = ROUNDING / arrays.robots.speed[robot], 0.0 if kind == MATRIX else 1.0
    for block in range(len(out)):
        x, y, unload = here if lightest[block] <= room else there
        box = (west[block], east[block], south[block], north[block])
        seconds = (unload + scale * _to_box(kind, x, y, box)) * pace
        out[block] = seconds if lightest[block] <= capacity else np.inf


@inner_step
def bound_picks(
    arrays: Arrays, fleet: Fleet, waiting: Waiting, robot: int, block: int, out: Floats
) -> None:
    """For one robot, a bound for each slot of a block: in a `plain` fleet, the very estimate."""
    kind, capacity, room = arrays.metric.kind, arrays.robots.capacity[robot], fleet.room[robot]
    first, demands, floor = np.uint64(block * BLOCK), waiting.demand, arrays.robots.floor[robot]
    if kind == MATRIX:
        matrix, picks = arrays.metric.matrix, waiting.pick
        node, exit_node = fleet.at.node[robot], fleet.exit.node[robot]
        for lane in range(len(out)):
            slot = first + np.uint64(lane)  # unsigned indices are not wrapped
            out[lane] = matrix[floor, node if demands[slot] <= room else exit_node, picks[slot]]
    else:
        here = (fleet.at.x[robot], fleet.at.y[robot])
        there = (fleet.exit.x[robot], fleet.exit.y[robot])
        xs, ys = waiting.x, waiting.y
        for lane in range(len(out)):
            slot = first + np.uint64(lane)
            x, y = here if demands[slot] <= room else there
            out[lane] = _length(kind, xs[slot] - x, ys[slot] - y)

    to_exit, busy, homes = fleet.to_exit[robot], fleet.busy[robot], waiting.home[floor]
    speed = arrays.robots.speed[robot] / (1.0 if fleet.plain else ROUNDING)
    lightest, second = waiting.lightest[0], waiting.lightest[1]
    plain = fleet.plain
    for lane in range(len(out)):
        slot = first + np.uint64(lane)
        demand, home = demands[slot], homes[slot]
        unload, space = (0.0, room) if demand <= room else (to_exit, capacity)
        full = plain & (space - demand < (second if demand == lightest else lightest))
        seconds = (unload + out[lane] + (home if full else 0.0)) / speed + busy
        out[lane] = seconds if demand <= capacity else np.inf


@inner_step
def _length(kind: int, dx: float, dy: float) -> float:
    return abs(dx) + abs(dy) if kind == MANHATTAN else math.sqrt(dx * dx + dy * dy)


@inner_step
def _to_box(kind: int, x: float, y: float, box: Box) -> float:
    return _length(kind, x - _within(x, box[0], box[1]), y - _within(y, box[2], box[3]))


@inner_step
def _within(value: float, low: float, high: float) -> float:
    """With comparisons that the processor has an instruction for, unlike `min` and `max`."""
    value = value if value > low else low
    return value if value < high else high


@inner_step
def _seconds(metres: float, pace: float, able: bool) -> float:
    """No way at all at an infinite pace is infinite too."""
    return metres * pace if able & (metres * pace < np.inf) else np.inf
