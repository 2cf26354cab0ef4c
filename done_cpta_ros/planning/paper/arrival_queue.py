"""The arrival queue: which robot chooses next.

The paper counts every slot down to zero. Here the slots stand still and `now` counts up.
"""

from __future__ import annotations

import numpy as np

from done_cpta_ros.planning.arrays import Floats
from done_cpta_ros.planning.paper.domains import NOBODY, Domains
from done_cpta_ros.planning.steps import inner_step


@inner_step
def next_robot(arrival: Floats, now: float, domains: Domains, busy: Floats) -> int:
    """The first robot to arrive; ties go to the larger domain, then to the earlier robot.

    A robot with an empty domain is passed over, unless it has yet to join the plan.
    """
    first, soonest, largest = NOBODY, np.inf, 0
    for robot in range(len(arrival)):
        size = domains.size[domains.keeper[robot]]
        if size > 0 or busy[robot] > 0:
            time = max(arrival[robot], now)
            if time < soonest or (time == soonest and size > largest):
                first, soonest, largest = robot, time, size
    return first
