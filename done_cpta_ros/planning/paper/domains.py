"""The paper's Phi and Psi: which robots dominate each pick, and each robot's domain."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from done_cpta_ros.planning.arrays import Flags, Floats, Ints
from done_cpta_ros.planning.paper.waiting import BLOCK
from done_cpta_ros.planning.steps import inner_step, step

NOBODY, SEVERAL = -1, -2


class Domains(NamedTuple):
    """Robots whose estimates tie all dominate the pick."""

    dominant: Ints  # by slot: a robot, NOBODY or SEVERAL
    tied: Flags  # (slots, robots): who the several are
    ties: Ints  # by slot: how many they are
    cost: Floats  # by slot: the estimate of its dominants; -1 for an empty slot
    rival: Floats  # by slot: no other robot's estimate is below this
    reach: Floats  # by block: no `rival` in it is above this
    keeper: Ints  # by robot: itself, or the twin whose domain stands for its own
    size: Ints  # by robot: picks in its domain
    share: NDArray[np.uint8]  # (robots, blocks): how many of them lie there


def empty_domains(robots: int, slots: int) -> Domains:
    """Domains that `compute_dominants` has yet to fill."""
    return Domains(
        np.full(slots, NOBODY, np.int64),
        np.zeros((slots, robots), np.bool_),
        np.zeros(slots, np.int64),
        np.full(slots, -1.0),
        np.full(slots, -1.0),
        np.full(slots // BLOCK, -1.0),
        np.arange(robots, dtype=np.int64),
        np.zeros(robots, np.int64),
        np.zeros((robots, slots // BLOCK), np.uint8),
    )


@inner_step
def dominates(domains: Domains, robot: int, slot: int) -> bool:
    """Whether the pick is in the robot's domain."""
    dominant = domains.dominant[slot]
    return bool(dominant == robot or (dominant == SEVERAL and domains.tied[slot, robot]))


@inner_step
def enter(domains: Domains, robot: int, slot: int) -> None:
    """Add a pick to the robot's domain."""
    dominant = domains.dominant[slot]
    if dominant >= 0:
        domains.tied[slot, dominant], domains.ties[slot] = True, 1
    if dominant != NOBODY:
        domains.tied[slot, robot] = True
        domains.ties[slot] += 1
    domains.dominant[slot] = robot if dominant == NOBODY else SEVERAL
    domains.size[robot] += 1
    domains.share[robot, slot // BLOCK] += 1


@inner_step
def leave(domains: Domains, robot: int, slot: int) -> None:
    """Take a pick out of the robot's domain."""
    domains.size[robot] -= 1
    domains.share[robot, slot // BLOCK] -= 1
    if domains.dominant[slot] == SEVERAL:
        _untie(domains, robot, slot)
    else:
        domains.dominant[slot] = NOBODY


@step
def _untie(domains: Domains, robot: int, slot: int) -> None:
    tied = domains.tied[slot]
    tied[robot] = False
    domains.ties[slot] -= 1
    if domains.ties[slot] == 1:
        last = _first(tied)
        tied[last], domains.dominant[slot] = False, last


@inner_step
def drop_pick(domains: Domains, slot: int) -> None:
    """Take a pick out of every domain."""
    if domains.dominant[slot] == SEVERAL:
        _drop_ties(domains, slot)
    if domains.dominant[slot] != NOBODY:
        leave(domains, domains.dominant[slot], slot)


@step
def _drop_ties(domains: Domains, slot: int) -> None:
    """All but one of its dominants."""
    robot = 0
    while domains.dominant[slot] == SEVERAL:
        if domains.tied[slot, robot]:
            leave(domains, robot, slot)
        robot += 1


@step
def hand_over(domains: Domains, robot: int, heir: int) -> None:
    """Give a robot's domain to one whose estimates are the same."""
    for block in range(len(domains.reach)):
        if domains.share[robot, block]:
            for slot in range(block * BLOCK, (block + 1) * BLOCK):
                if dominates(domains, robot, slot):
                    leave(domains, robot, slot)
                    enter(domains, heir, slot)


@step
def _first(flags: Flags) -> int:
    index = 0
    while not flags[index]:
        index += 1
    return index
