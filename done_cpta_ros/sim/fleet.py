"""Every robot of a site, stepped together."""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from done_cpta_ros.model.site import Site
from done_cpta_ros.sim.docks import Docks
from done_cpta_ros.sim.member import Member
from done_cpta_ros.sim.robot import LaneRobot, SimRobot


class Hindrance(NamedTuple):
    """What the robots have cost each other. Seconds are summed over the fleet."""

    dock_wait: float
    traffic_wait: float | None = None  # None where the motion cannot show it
    contacts: Sequence[tuple[float, str]] | None = None  # when each began, and what touched


class AnyFleet(Protocol):
    """Points or bodies. `now` is the simulated time."""

    now: float
    longest_step: float  # seconds between two exchanges with the dispatcher

    @property
    def robots(self) -> Mapping[str, Member]: ...

    @property
    def at_rest(self) -> bool:
        """Whether nothing will move until the dispatcher says so, however long a step is."""

    def step(self, seconds: float) -> None: ...

    def hindrance(self) -> Hindrance: ...


class Fleet:
    """Points, which start, stop and turn in no time, and queue only for docks."""

    at_rest = False  # their steps are long already

    def __init__(self, site: Site, seed: int = 0, failure_rate: float = 0.0) -> None:
        self.now = 0.0
        self.longest_step = 0.2 if site.lanes else 1.0  # moves are released a second or so ahead
        self.docks = Docks(site)
        self.robots: dict[str, SimRobot] = {}
        self._rng = random.Random(seed)
        self._failure_rate = failure_rate
        self.use(site)

    def use(self, site: Site) -> None:
        """Robots that stay on the site stay where they are."""
        kind, before = LaneRobot if site.lanes else SimRobot, self.robots
        self.docks.use(site)
        self.robots = {
            name: before.get(name) or kind(site, name, self.docks, self._rng)
            for name in site.robots
        }
        for robot in self.robots.values():
            robot.use(site)
            robot.failure_rate = self._failure_rate

    def step(self, seconds: float) -> None:
        start, self.now = self.now, self.now + seconds
        for robot in self.robots.values():
            robot.step(start, self.now)

    def hindrance(self) -> Hindrance:
        return Hindrance(self.docks.waited)
