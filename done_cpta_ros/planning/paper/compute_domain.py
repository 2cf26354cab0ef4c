"""Algorithm 1, computeDomain: which robots serve each pick at the least estimated cost.

The domains are always those that the paper's full recomputation would give, but a move
recomputes only what it can have changed. No estimate is below the time of the direct way, which
rules out most pairs of robot and pick at little cost.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from done_cpta_ros.planning.arrays import Arrays, Flags, Floats, Ints
from done_cpta_ros.planning.paper.estimator import Fleet, Waiting, estimate
from done_cpta_ros.planning.places import measure_from, measure_to
from done_cpta_ros.planning.steps import inner_step, step

_ROUNDING = 1 + 1e-6  # a detour may come out this much shorter than the direct way


class Domains(NamedTuple):
    """The paper's Phi and Psi. Robots whose estimates tie all dominate the pick."""

    dominates: Flags  # (picks, robots)
    keeper: Ints  # by robot: itself, or the twin whose domain stands for its own
    size: Ints  # by robot: picks in its domain
    cost: Floats  # by pick: the estimate of its dominants
    rival: Floats  # by pick: no other robot's estimate is below this
    dominants: Ints  # by pick: how many it has
    index_sum: Ints  # by pick: the sum of their indices, which names a lone dominant
    tied: Ints  # room for a list of robots
    listed: Ints  # room for a list of picks


def empty_domains(robots: int, picks: int) -> Domains:
    """Domains that `compute_dominants` has yet to fill."""
    return Domains(
        np.zeros((picks, robots), np.bool_),
        np.arange(robots, dtype=np.int64),
        np.zeros(robots, np.int64),
        np.full(picks, np.inf),
        np.full(picks, np.inf),
        np.zeros(picks, np.int64),
        np.zeros(picks, np.int64),
        np.empty(robots, np.int64),
        np.empty(picks, np.int64),
    )


@step
def compute_dominants(
    arrays: Arrays, fleet: Fleet, waiting: Waiting, domains: Domains, pick: int
) -> None:
    """Ask every robot about one pick: the body of Algorithm 1."""
    drop_pick(domains, pick)
    measure_to(arrays.metric, arrays.robots.floor, fleet.at, pick)
    best = rival = limit = np.inf
    ties = 0
    for robot in range(len(domains.size)):
        near = fleet.at.metres[robot] <= limit * arrays.robots.speed[robot]
        if near & (domains.keeper[robot] == robot):
            cost = estimate(arrays, fleet, waiting, robot, pick)
            rival = min(rival, max(best, cost))
            limit = rival * _ROUNDING
            if cost <= best:
                ties = ties + 1 if cost == best else 1
                best, domains.tied[ties - 1] = cost, robot
    domains.cost[pick], domains.rival[pick] = best, rival
    if best < np.inf:
        for tie in range(ties):
            _enter(domains, domains.tied[tie], pick)


@step
def list_domain(waiting: Waiting, domains: Domains, robot: int) -> int:
    """Write a robot's domain to the start of `domains.listed`, and return its size."""
    slot = found = 0
    while found < domains.size[robot]:
        pick = np.uint64(waiting.picks.node[np.uint64(slot)])  # unsigned indices are not wrapped
        if domains.index_sum[pick] == robot or domains.dominants[pick] > 1:
            domains.listed[found] = pick
            found += domains.dominates[pick, robot]
        slot += 1
    return found


@step
def robot_changed(
    arrays: Arrays, fleet: Fleet, waiting: Waiting, domains: Domains, robot: int, listed: int
) -> None:
    """Update the domains after a robot's turn. `listed` is what `list_domain` returned before."""
    keeps = domains.keeper[robot] == robot
    for entry in range(listed):
        pick = domains.listed[entry]
        if domains.dominants[pick] > 1:
            _leave(domains, robot, pick)
        elif domains.dominants[pick] == 1:
            cost = estimate(arrays, fleet, waiting, robot, pick)
            if keeps and cost < domains.rival[pick]:
                domains.cost[pick] = cost
            else:
                compute_dominants(arrays, fleet, waiting, domains, pick)
    if not keeps:
        return

    floor = arrays.robots.floor[robot]
    measure_from(arrays.metric, floor, fleet.at.node[robot], waiting.picks, waiting.left[0])
    speed = arrays.robots.speed[robot] * _ROUNDING
    for slot in range(waiting.left[0]):
        pick = waiting.picks.node[slot]
        near = waiting.picks.metres[slot] <= domains.rival[np.uint64(pick)] * speed
        if near and not domains.dominates[pick, robot]:
            _challenge(domains, robot, pick, estimate(arrays, fleet, waiting, robot, pick))


@step
def lightest_changed(arrays: Arrays, fleet: Fleet, waiting: Waiting, domains: Domains) -> None:
    """Update the domains after the smallest demands have grown, which lowers no estimate."""
    for slot in range(waiting.left[0]):
        pick = waiting.picks.node[slot]
        if domains.dominants[pick] != 1 or domains.cost[pick] != estimate(
            arrays, fleet, waiting, domains.index_sum[pick], pick
        ):
            compute_dominants(arrays, fleet, waiting, domains, pick)


@inner_step
def hand_over(domains: Domains, robot: int, heir: int, listed: int) -> None:
    """Give a robot's listed domain to one whose estimates are the same."""
    for entry in range(listed):
        _leave(domains, robot, domains.listed[entry])
        _enter(domains, heir, domains.listed[entry])


@inner_step
def drop_pick(domains: Domains, pick: int) -> None:
    """Take a pick out of every domain."""
    if domains.dominants[pick] == 1:
        _leave(domains, domains.index_sum[pick], pick)
    elif domains.dominants[pick]:
        for robot in range(len(domains.size)):
            domains.size[robot] -= domains.dominates[pick, robot]
            domains.dominates[pick, robot] = False
        domains.dominants[pick] = domains.index_sum[pick] = 0


@inner_step
def _challenge(domains: Domains, robot: int, pick: int, cost: float) -> None:
    if cost > domains.cost[pick]:
        domains.rival[pick] = min(domains.rival[pick], cost)
    elif cost < np.inf:
        domains.rival[pick] = domains.cost[pick]
        if cost < domains.cost[pick]:
            drop_pick(domains, pick)
            domains.cost[pick] = cost
        _enter(domains, robot, pick)


@inner_step
def _enter(domains: Domains, robot: int, pick: int) -> None:
    domains.dominates[pick, robot] = True
    domains.size[robot] += 1
    domains.dominants[pick] += 1
    domains.index_sum[pick] += robot


@inner_step
def _leave(domains: Domains, robot: int, pick: int) -> None:
    domains.dominates[pick, robot] = False
    domains.size[robot] -= 1
    domains.dominants[pick] -= 1
    domains.index_sum[pick] -= robot
