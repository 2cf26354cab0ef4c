"""A fleet of bodies on one floor: what they tell each other, and where they touch."""

from __future__ import annotations

import math
import random
from collections.abc import Callable

from done_cpta_ros.model.routes import DELIVER
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.driving.intent import Intent
from done_cpta_ros.robot.driving.pilot import Pilot
from done_cpta_ros.robot.driving.radio import Radio
from done_cpta_ros.robot.driving.steering import Limits
from done_cpta_ros.robot.lanes.pilot import LanePilot
from done_cpta_ros.sim.body import Body
from done_cpta_ros.sim.diff_drive import STEP, Bases
from done_cpta_ros.sim.fleet import Hindrance

_QUEUE = 5.0  # metres from a busy dock within which a standing robot is waiting for it
_STANDING = 0.1  # m/s


def make_driver(site: Site, name: str) -> Pilot | LanePilot:
    """The driver that `done-cpta follow` gives this robot by default."""
    limits = Limits.of(site.robots[name])
    return LanePilot(limits) if site.lanes else Pilot(site, name, limits)


class Bodies:
    """Intents arrive a step late, and the share `loss` of them never. Nothing stops a contact."""

    def __init__(
        self,
        site: Site,
        seed: int = 0,
        failure_rate: float = 0.0,
        *,
        loss: float = 0.0,
        driver: Callable[[Site, str], Pilot | LanePilot] = make_driver,
    ) -> None:
        self.now = 0.0
        self.longest_step = STEP if site.lanes else 2 * STEP  # stops are released seconds ahead
        self.bases = Bases(site)
        self.contacts: list[tuple[float, str]] = []
        self._rng = random.Random(seed)
        self.robots = {
            name: Body(site, name, base, driver(site, name), self._rng)
            for name, base in self.bases.bases.items()
        }
        for robot in self.robots.values():
            robot.failure_rate = failure_rate
        pilots = [one.driver for one in self.robots.values() if isinstance(one.driver, Pilot)]
        shared = Radio()  # where nothing is lost, all hear the same
        for pilot in pilots:
            pilot.traffic.radio = Radio() if loss else shared
        self._radios = list(dict.fromkeys(pilot.traffic.radio for pilot in pilots))
        self._loss = loss
        self._intents: list[Intent] = []
        self._dock_wait = 0.0

    @property
    def at_rest(self) -> bool:
        return all(robot.at_rest for robot in self.robots.values())

    def step(self, seconds: float) -> None:
        count = 1 if self.at_rest else math.ceil(seconds / STEP - 1e-6)
        for robot in self.robots.values():
            robot.trail.clear()
        for _ in range(count):
            self._tick(seconds / count)

    def hindrance(self) -> Hindrance:
        lost = sum(robot.delay.seconds(robot.pose, self.now) for robot in self.robots.values())
        return Hindrance(self._dock_wait, lost, self.contacts)

    def _tick(self, seconds: float) -> None:
        self.now = round(self.now + seconds, 9)
        for robot in self.robots.values():
            robot.roll(seconds)
            robot.trail.append((self.now, robot.pose))
        self.contacts += [(self.now, contact) for contact in self.bases.new_contacts()]
        self._dock_wait += seconds * self._queueing()
        self._broadcast()
        spoken = [robot.control(self.now) for robot in self.robots.values() if robot.running]
        self._intents = [intent for intent in spoken if intent is not None]

    def _broadcast(self) -> None:
        for radio in self._radios:
            for intent in self._intents:
                if not self._loss or self._rng.random() > self._loss:
                    radio.hear(intent, self.now)

    def _queueing(self) -> int:
        """How many robots stand near the station that they want, while another unloads there."""
        robots = self.robots.values()
        busy = {stop.target for one in robots if (stop := one.handles) and stop.kind == DELIVER}
        return sum(
            stop.kind == DELIVER
            and stop.target in busy
            and robot.base.forward < _STANDING
            and robot.spec.radius < math.dist(robot.pose.point, stop.pose.point) < _QUEUE
            for robot in robots
            if (stop := robot.bound_for)
        )
