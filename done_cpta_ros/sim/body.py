"""A robot with a body: the real follower and its driver, on a differential-drive base."""

from __future__ import annotations

import math
import random
from collections.abc import Callable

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
from done_cpta_ros.robot.driver import Outcome
from done_cpta_ros.robot.driving.intent import Intent
from done_cpta_ros.robot.driving.pilot import Pilot
from done_cpta_ros.robot.follower import Follower
from done_cpta_ros.robot.handling import Handling
from done_cpta_ros.robot.lanes.pilot import LanePilot
from done_cpta_ros.sim.delay import Delay
from done_cpta_ros.sim.diff_drive import Base
from done_cpta_ros.sim.member import SIMULATED_FAILURE, Member


class Body(Member):
    """Its driver gets each pose a step late, as over a network."""

    def __init__(
        self, site: Site, name: str, base: Base, driver: Pilot | LanePilot, rng: random.Random
    ) -> None:
        super().__init__(site, name, rng)
        self.base = base
        self.driver = driver
        self.moves = driver.keeper if isinstance(driver, LanePilot) else None
        self.running = True  # False for a follower that has died
        self.warnings: list[str] = []
        self.delay = Delay(site, name)
        self.bound_for: RouteStop | None = None  # the pick or delivery that it is driving to
        self.trail: list[tuple[float, Pose]] = []  # after each tick of the fleet's last step
        self._handling = _Handling(site, self.fails_at)
        self._follower = Follower(self.spec, driver, self._handling, self.warnings.append)
        self._work: list[RouteStop] = []
        self._measured = self.pose

    @property
    def handles(self) -> RouteStop | None:
        """The stop at which it is moving goods."""
        return self._handling.stop

    @property
    def at_rest(self) -> bool:
        return not (self._work or self.handles) and self.base.is_still

    def accept(self, route: RouteUpdate) -> None:
        self._follower.accept(route)
        self._work = [stop for stop in route.stops if stop.released]

    def results(self) -> list[StopReport]:
        return self._follower.results()

    def capacity(self) -> CapacityReport:
        return self._follower.capacity()

    def pose_at(self, time: float) -> Pose:
        return next((pose for at, pose in self.trail if at > time - 1e-6), self.pose)

    def roll(self, seconds: float) -> None:
        """Move under the last command."""
        if self.held or self.battery == 0:
            self.base.command(0.0, 0.0)
        self.base.step(seconds)
        self._measured, self.pose = self.pose, self.base.pose
        if metres := math.dist(self._measured.point, self.pose.point):
            self._drain(metres)
        else:
            self._charge(seconds)
        if (stop := self.handles or self.bound_for) and stop.kind in (PICK, DELIVER):
            self.busy_seconds += seconds

    def control(self, now: float) -> Intent | None:
        """One step of the follower's node. Returns what it tells the other robots."""
        self.driver.locate(self._measured, now)
        self._follower.step(now)
        self.base.command(*self.driver.command(now))
        self.bound_for = None if self.handles else self._next_stop()
        self.delay.note(self.bound_for, self.pose, now)
        return self.driver.intent(now) if isinstance(self.driver, Pilot) else None

    def _next_stop(self) -> RouteStop | None:
        if not self._work:
            return None
        ended = {result.stop_id for result in self.results()}
        stop = next((stop for stop in self._work if stop.id not in ended), None)
        return stop if stop and stop.kind in (PICK, DELIVER) else None


class _Handling(Handling):
    """Takes the site's handling time, and then may fail."""

    def __init__(self, site: Site, fails_at: Callable[[RouteStop], bool]) -> None:
        super().__init__(site)
        self.stop: RouteStop | None = None
        self._fails_at = fails_at

    def begin(self, stop: RouteStop, now: float) -> None:
        super().begin(stop, now)
        self.stop = stop

    def outcome(self, now: float) -> Outcome | None:
        outcome = super().outcome(now + 1e-6)  # or rounding would add a step to some stops
        if outcome is None or self.stop is None:
            return outcome
        stop, self.stop = self.stop, None
        return Outcome(False, SIMULATED_FAILURE) if self._fails_at(stop) else outcome
