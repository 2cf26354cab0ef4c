"""Priorities: which picks go first, and how waiting keeps the rest from starving."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from done_cpta_ros.planning.arrays import Ints, column, goods
from done_cpta_ros.planning.problem import Problem

AGING = 120.0  # seconds of waiting that lift a pick to the next priority in use


class Urgency(NamedTuple):
    """Levels from 0, the least urgent in the problem."""

    picks: Ints
    robots: Ints  # of the most urgent cargo


def priority_levels(problem: Problem) -> Ints:
    """For each of `goods`, the rank of its priority, lifted by waiting up to the highest."""
    items = goods(problem)
    if len({item.priority for item in items}) <= 1:
        return np.zeros(len(items), np.int64)
    priorities, rank = np.unique(column(items, "priority"), return_inverse=True)
    levels = np.minimum(rank + column(items, "waited") // AGING, len(priorities) - 1)
    return levels.astype(np.int64)


def to_urgency(problem: Problem, levels: Ints) -> Urgency:
    """Split levels that follow `goods`."""
    if levels.any():
        levels = levels - levels.min()
    count = len(problem.picks)
    carriers = [index for index, robot in enumerate(problem.robots) for _ in robot.cargo]
    robots = np.zeros(len(problem.robots), np.int64)
    if carriers:
        np.maximum.at(robots, carriers, levels[count:])
    return Urgency(levels[:count], robots)
