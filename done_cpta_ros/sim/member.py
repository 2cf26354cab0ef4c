"""What every simulated robot has, with a body or without: a battery, and a log of its work."""

from __future__ import annotations

import math
import random
from abc import ABC, abstractmethod

from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import (
    DELIVER,
    PICK,
    CapacityReport,
    RouteStop,
    RouteUpdate,
    StopReport,
)
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.lanes.keeper import MoveKeeper

SIMULATED_FAILURE = "simulated failure"
_ON_CHARGER = 0.3  # metres


class Member(ABC):
    """One robot of a fleet. The abstract methods are its topics."""

    def __init__(self, site: Site, name: str, rng: random.Random) -> None:
        self.name = name
        self.spec = site.robots[name]
        self.pose = self.spec.start
        self.battery = self.spec.battery.level if self.spec.battery else None
        self.moves: MoveKeeper | None = None  # of a robot that drives on lanes
        self.held = False  # stands still wherever it is, as behind an obstacle
        self.failure_rate = 0.0  # share of picks and deliveries that fail
        self.metres = 0.0
        self.busy_seconds = 0.0  # spent on picks and deliveries, driving included
        self.lowest_battery = self.battery or 0.0
        self._site = site
        self._rng = rng

    @abstractmethod
    def accept(self, route: RouteUpdate) -> None: ...

    @abstractmethod
    def results(self) -> list[StopReport]: ...

    @abstractmethod
    def capacity(self) -> CapacityReport: ...

    def use(self, site: Site) -> None:
        self._site, self.spec = site, site.robots[self.name]

    def pose_at(self, time: float) -> Pose:
        """Where it was at a time within the last step."""
        return self.pose

    def fails_at(self, stop: RouteStop) -> bool:
        return stop.kind in (PICK, DELIVER) and self._rng.random() < self.failure_rate

    def _drain(self, metres: float) -> None:
        self.metres += metres
        if self.battery is not None and self.spec.battery is not None:
            self.battery = max(self.battery - metres / self.spec.battery.range, 0.0)
            self.lowest_battery = min(self.lowest_battery, self.battery)

    def _charge(self, seconds: float) -> None:
        if self.battery is None or self.spec.battery is None:
            return
        here = self.pose.point
        if any(math.dist(here, at.point) <= _ON_CHARGER for at in self._site.chargers.values()):
            gained = seconds / max(self.spec.battery.charge_time, 1e-9)
            self.battery = min(self.battery + gained, 1.0)
