"""One kinematic robot: it follows its route's paths at full speed and takes time at each stop."""

from __future__ import annotations

import math
import random
from collections import deque

from done_cpta_ros.floor.travel import Point
from done_cpta_ros.model.pose import Pose
from done_cpta_ros.model.routes import DELIVER, PICK, CapacityReport, RouteStop
from done_cpta_ros.model.site import Site
from done_cpta_ros.robot.contract import RouteKeeper
from done_cpta_ros.sim.docks import Docks

_ON_CHARGER = 0.3  # metres


class SimRobot:
    """Routes go to `keeper`, and results come from it. Robots pass through each other."""

    def __init__(self, site: Site, name: str, docks: Docks, rng: random.Random) -> None:
        self.name = name
        self.spec = site.robots[name]
        self.keeper = RouteKeeper(self.spec.capacity)
        self.pose = self.spec.start
        self.battery = self.spec.battery.level if self.spec.battery else None
        self.held = False  # stands still wherever it is, as behind an obstacle
        self.failure_rate = 0.0  # share of picks and deliveries that fail
        self.metres = 0.0
        self.busy_seconds = 0.0  # spent on picks and deliveries, driving included
        self.lowest_battery = self.battery or 0.0
        self._site = site
        self._docks = docks
        self._rng = rng
        self._stop_id = ""
        self._way: deque[Point] = deque()
        self._done_at: float | None = None

    def capacity(self) -> CapacityReport:
        return CapacityReport(self.spec.capacity, self.keeper.load, self.spec.speed)

    def step(self, start: float, end: float) -> None:
        """Live from `start` to `end`. Long steps lose nothing: a step may hold several stops."""
        time = start
        while time < end and not self.held and self.battery != 0:
            stop = self.keeper.current()
            if stop is None:
                break
            reached = self._work_on(stop, time, end)
            if stop.kind in (PICK, DELIVER):
                self.busy_seconds += reached - time
            time = reached
        if time < end:
            self._charge(end - time)

    def _work_on(self, stop: RouteStop, time: float, end: float) -> float:
        """Return when the robot is free for something else, or `end`."""
        if stop.id != self._stop_id:
            self._stop_id, self._done_at = stop.id, None
            self._way = deque(self._site.travel.path(self.pose.point, stop.pose.point))
            if not self._way:
                self.keeper.fail(stop, "there is no way to it")
                return time
        if self._way:
            time += self._drive((end - time) * self.spec.speed) / self.spec.speed
            if self._way:
                return end
        if self._done_at is None:
            self.keeper.begin(stop)
            self._done_at = self._handled_at(stop, time)
        if self._done_at > end:
            return end
        if stop.kind in (PICK, DELIVER) and self._rng.random() < self.failure_rate:
            self.keeper.fail(stop, "simulated failure")
        else:
            self.keeper.finish(stop)
        return max(time, self._done_at)

    def _handled_at(self, stop: RouteStop, arrival: float) -> float:
        if stop.kind == DELIVER:
            return self._docks.unload(stop.target, arrival)
        return arrival + (self._site.pick_time if stop.kind == PICK else 0.0)

    def _drive(self, most: float) -> float:
        """Return the metres driven."""
        x, y, yaw = self.pose
        left = most
        while self._way:
            dx, dy = self._way[0][0] - x, self._way[0][1] - y
            gap = math.hypot(dx, dy)
            if gap > 1e-9:
                yaw = math.atan2(dy, dx)
            if gap > left:
                x, y, left = x + dx * left / gap, y + dy * left / gap, 0.0
                break
            (x, y), left = self._way.popleft(), left - gap
        self.pose = Pose(x, y, yaw)
        driven = most - left
        self.metres += driven
        if self.battery is not None and self.spec.battery is not None:
            self.battery = max(self.battery - driven / self.spec.battery.range, 0.0)
            self.lowest_battery = min(self.lowest_battery, self.battery)
        return driven

    def _charge(self, seconds: float) -> None:
        if self.battery is None or self.spec.battery is None:
            return
        here = self.pose.point
        if any(math.dist(here, at.point) <= _ON_CHARGER for at in self._site.chargers.values()):
            gained = seconds / max(self.spec.battery.charge_time, 1e-9)
            self.battery = min(self.battery + gained, 1.0)
