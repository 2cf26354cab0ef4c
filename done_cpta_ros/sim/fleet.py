"""Every robot of a site, stepped together."""

from __future__ import annotations

import random

from done_cpta_ros.model.site import Site
from done_cpta_ros.sim.docks import Docks
from done_cpta_ros.sim.robot import SimRobot


class Fleet:
    """`now` is the simulated time."""

    def __init__(self, site: Site, seed: int = 0, failure_rate: float = 0.0) -> None:
        self.now = 0.0
        self.docks = Docks(site)
        rng = random.Random(seed)
        self.robots = {name: SimRobot(site, name, self.docks, rng) for name in site.robots}
        for robot in self.robots.values():
            robot.failure_rate = failure_rate

    def step(self, seconds: float) -> None:
        start, self.now = self.now, self.now + seconds
        for robot in self.robots.values():
            robot.step(start, self.now)
