"""What DoNe-CPTA works on, and its searches over lanes: the slots of one block."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from done_cpta_ros.planning.arrays import Arrays, Floats, Ints
from done_cpta_ros.planning.paper.domains import (
    Domains,
)
from done_cpta_ros.planning.paper.estimator import Fleet
from done_cpta_ros.planning.paper.waiting import BLOCK, Waiting
from done_cpta_ros.planning.steps import inner_step, step

ALL_LANES: Any = np.int64(2**BLOCK - 1)  # a plain constant would compile its callee again
_LARGEST = 2**63 - 1
BITS = 1 << np.arange(BLOCK, dtype=np.int64)
_LANE = np.zeros(37, np.int64)  # no two of these bits leave the same remainder by 37
_LANE[BITS % 37] = np.arange(BLOCK)


class Scratch(NamedTuple):
    """Working space. Floats from zero up order as their bits do, which lanes can compare."""

    by_robot: Floats
    robot_bits: Ints
    tied: Ints
    by_block: Floats
    by_lane: Floats
    rival_bits: Ints
    one: Floats  # turns bits back into a float
    one_bits: Ints


class Board(NamedTuple):
    """All that the algorithm works on."""

    arrays: Arrays
    fleet: Fleet
    waiting: Waiting
    domains: Domains
    scratch: Scratch


def new_scratch(domains: Domains) -> Scratch:
    """For these domains."""
    by_robot, one = np.empty(len(domains.size)), np.empty(1)
    return Scratch(
        by_robot,
        by_robot.view(np.int64),
        np.empty_like(domains.size),
        np.empty_like(domains.reach),
        np.empty(BLOCK),
        domains.rival.view(np.int64),
        one,
        one.view(np.int64),
    )


@step
def least_two(scratch: Scratch) -> tuple[int, float]:
    """The robot with the least bound, and the least of the others' bounds."""
    bits = scratch.robot_bits
    least = second = _LARGEST
    for robot in range(len(bits)):
        least = min(least, bits[robot])
    favourite = 0
    for robot in range(len(bits)):
        favourite = max(favourite, robot if bits[robot] == least else 0)
    bits[favourite] = _LARGEST
    for robot in range(len(bits)):
        second = min(second, bits[robot])
    bits[favourite], scratch.one_bits[0] = least, second
    return favourite, scratch.one[0] if len(bits) > 1 else np.inf


@inner_step
def highest_rival(scratch: Scratch, first: int, lanes: int) -> float:
    """Among some lanes of the block that begins at the slot `first`."""
    rivals, highest = scratch.rival_bits, -_LARGEST
    for lane in range(len(scratch.by_lane)):
        rival = rivals[np.uint64(first + lane)]
        highest = max(highest, rival if lanes & BITS[lane] else -_LARGEST)
    scratch.one_bits[0] = highest
    return float(scratch.one[0])


@inner_step
def lowest(lanes: int) -> int:
    """The lowest lane that has its bit."""
    return int(_LANE[(lanes & -lanes) % 37])
