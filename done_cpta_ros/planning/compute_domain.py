"""Algorithm 1, computeDomain: which robots serve each pick at the least estimated cost.

The domains are always those that the paper's full recomputation would give, but a move
recomputes only what it can have changed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from done_cpta_ros.planning.arrays import Arrays, Flags, Floats, Ints
from done_cpta_ros.planning.estimator import Fleet, Waiting, estimate
from done_cpta_ros.planning.jit import inline, kernel


class Domains(NamedTuple):
    """The paper's Phi and Psi. Robots whose estimates tie all dominate the pick."""

    dominates: Flags  # (robots, picks)
    size: Ints  # by robot: picks in its domain
    cost: Floats  # by pick: the estimate of its dominants
    rival: Floats  # by pick: no other robot's estimate is below this
    count: Ints  # by pick: its dominants
    index_sum: Ints  # by pick: the sum of their indices, which names a lone dominant
    estimates: Floats  # by robot: scratch


def empty_domains(robots: int, picks: int) -> Domains:
    """Domains that `compute_dominants` has yet to fill."""
    return Domains(
        np.zeros((robots, picks), np.bool_),
        np.zeros(robots, np.int64),
        np.full(picks, np.inf),
        np.full(picks, np.inf),
        np.zeros(picks, np.int64),
        np.zeros(picks, np.int64),
        np.empty(robots),
    )


@kernel
def compute_dominants(
    arrays: Arrays, fleet: Fleet, waiting: Waiting, domains: Domains, pick: int
) -> None:
    """Ask every robot about one pick: the body of Algorithm 1."""
    drop_pick(domains, pick)
    best = rival = np.inf
    winner = 0
    for robot in range(len(fleet.node)):
        cost = estimate(arrays, fleet, waiting, robot, pick)
        domains.estimates[robot] = cost
        rival = min(rival, max(best, cost))
        if cost < best:
            best, winner = cost, robot
    domains.cost[pick], domains.rival[pick] = best, rival
    if best < np.inf:
        for robot in range(winner, len(fleet.node) if rival == best else winner + 1):
            if domains.estimates[robot] == best:
                _enter(domains, robot, pick)


@kernel
def robot_changed(
    arrays: Arrays, fleet: Fleet, waiting: Waiting, domains: Domains, robot: int
) -> None:
    """Update the domains after one robot's state has changed."""
    for slot in range(waiting.count[0]):
        pick = waiting.picks[slot]
        cost = estimate(arrays, fleet, waiting, robot, pick)
        if domains.dominates[robot, pick]:
            if domains.count[pick] == 1:
                if cost < domains.rival[pick]:
                    domains.cost[pick] = cost
                else:
                    compute_dominants(arrays, fleet, waiting, domains, pick)
                continue
            _leave(domains, robot, pick)
        if cost > domains.cost[pick]:
            domains.rival[pick] = min(domains.rival[pick], cost)
        elif cost < np.inf:
            domains.rival[pick] = domains.cost[pick]
            if cost < domains.cost[pick]:
                drop_pick(domains, pick)
                domains.cost[pick] = cost
            _enter(domains, robot, pick)


@kernel
def lightest_changed(arrays: Arrays, fleet: Fleet, waiting: Waiting, domains: Domains) -> None:
    """Update the domains after the smallest demands have grown, which lowers no estimate."""
    for slot in range(waiting.count[0]):
        pick = waiting.picks[slot]
        if domains.count[pick] != 1 or domains.cost[pick] != estimate(
            arrays, fleet, waiting, domains.index_sum[pick], pick
        ):
            compute_dominants(arrays, fleet, waiting, domains, pick)


@inline
def drop_pick(domains: Domains, pick: int) -> None:
    """Take a pick out of every domain."""
    robot = 0
    while domains.count[pick] > 1:
        if domains.dominates[robot, pick]:
            _leave(domains, robot, pick)
        robot += 1
    if domains.count[pick]:
        _leave(domains, domains.index_sum[pick], pick)


@inline
def _enter(domains: Domains, robot: int, pick: int) -> None:
    domains.dominates[robot, pick] = True
    domains.size[robot] += 1
    domains.count[pick] += 1
    domains.index_sum[pick] += robot


@inline
def _leave(domains: Domains, robot: int, pick: int) -> None:
    domains.dominates[robot, pick] = False
    domains.size[robot] -= 1
    domains.count[pick] -= 1
    domains.index_sum[pick] -= robot
