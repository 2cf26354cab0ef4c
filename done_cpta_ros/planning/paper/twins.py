"""Empty robots of one model on one spot have one domain, so only one of them keeps it.

Without this, a fleet that shares a station ties on most picks, and each tie costs an update.
"""

from __future__ import annotations

import math

from done_cpta_ros.planning.arrays import Arrays
from done_cpta_ros.planning.paper.bounds import ROUNDING
from done_cpta_ros.planning.paper.domains import Domains, hand_over
from done_cpta_ros.planning.paper.estimator import Fleet
from done_cpta_ros.planning.steps import step


@step
def join_twins(arrays: Arrays, fleet: Fleet, domains: Domains, robot: int, among: int) -> None:
    """Let a twin among the first robots keep this one's domain, if there is such a twin."""
    if fleet.loaded[robot] or fleet.busy[robot] > 0:
        return
    for other in range(among):
        if (
            fleet.at.x[other] == fleet.at.x[robot]
            and fleet.at.y[other] == fleet.at.y[robot]
            and other != robot
            and domains.keeper[other] == other
            and not (fleet.loaded[other] or fleet.busy[other] > 0)
            and arrays.robots.capacity[other] == arrays.robots.capacity[robot]
            and arrays.robots.speed[other] == arrays.robots.speed[robot]
            and arrays.robots.floor[other] == arrays.robots.floor[robot]
            and arrays.robots.ramp[other] == arrays.robots.ramp[robot]
            and arrays.robots.fixed[other] == arrays.robots.fixed[robot]
            and arrays.robots.slots[other] == arrays.robots.slots[robot]
        ):
            domains.keeper[robot], fleet.pace[robot] = other, math.inf
            return


@step
def leave_twins(arrays: Arrays, fleet: Fleet, domains: Domains, robot: int) -> None:
    """Leave its domain to the robot's twins, if it has any."""
    pace = fleet.pace[robot] = ROUNDING / arrays.robots.speed[robot]
    if domains.keeper[robot] != robot or fleet.loaded[robot]:
        domains.keeper[robot] = robot
        return
    heir = robot
    for other in range(len(domains.keeper)):
        if other != robot and domains.keeper[other] == robot:
            heir = other if heir == robot else heir
            domains.keeper[other] = heir
    if heir != robot:
        fleet.pace[heir] = pace
        hand_over(domains, robot, heir)
