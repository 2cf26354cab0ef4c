"""A point robot: it follows its route's paths at full speed and takes time at each stop."""

from __future__ import annotations

import itertools
import math
import random
from collections import deque

from done_cpta_ros.floor.travel import Point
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
from done_cpta_ros.robot.contract import RouteKeeper
from done_cpta_ros.sim.docks import Docks
from done_cpta_ros.sim.member import SIMULATED_FAILURE, Member


class SimRobot(Member):
    """Routes go to `keeper`, and results come from it. Robots pass through each other."""

    def __init__(self, site: Site, name: str, docks: Docks, rng: random.Random) -> None:
        super().__init__(site, name, rng)
        self.keeper = RouteKeeper(self.spec.capacity)
        self._docks = docks
        self._stop_id = ""
        self._way: deque[Point] = deque()
        self._done_at: float | None = None
        self._trail = [(0.0, self.pose)]  # where it started, turned and stopped in the last step

    def accept(self, route: RouteUpdate) -> None:
        self.keeper.accept(route)

    def results(self) -> list[StopReport]:
        return self.keeper.unacknowledged()

    def capacity(self) -> CapacityReport:
        return CapacityReport(self.spec.capacity, self.keeper.load, self.spec.speed)

    def pose_at(self, time: float) -> Pose:
        for (left_at, (x, y, _)), (reached_at, to) in itertools.pairwise(self._trail):
            if left_at <= time < reached_at:
                share = (time - left_at) / (reached_at - left_at)
                return Pose(x + share * (to.x - x), y + share * (to.y - y), to.yaw)
        return self.pose

    def step(self, start: float, end: float) -> None:
        """Live from `start` to `end`. Long steps lose nothing: a step may hold several stops."""
        time, self._trail = start, [(start, self.pose)]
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
            self._way = deque(
                self._site.travel_of(self.spec).path(self.pose.point, stop.pose.point)
            )
            if not self._way:
                self.keeper.fail(stop, "there is no way to it")
                return time
        if self._way:
            time = self._drive(time, end)
            if self._way:
                return end
        if self._done_at is None:
            self.keeper.begin(stop)
            self._done_at = self._handled_at(stop, time)
        if self._done_at > end:
            return end
        if self.fails_at(stop):
            self.keeper.fail(stop, SIMULATED_FAILURE)
        else:
            self.keeper.finish(stop)
        return max(time, self._done_at)

    def _handled_at(self, stop: RouteStop, arrival: float) -> float:
        if stop.kind == DELIVER:
            return self._docks.unload(stop, arrival)
        return arrival + (self._site.pick_time if stop.kind == PICK else 0.0)

    def _drive(self, start: float, end: float) -> float:
        """Return when the way ends, or `end`."""
        x, y, yaw = self.pose
        speed = self.spec.speed
        left = most = (end - start) * speed
        self._trail.append((start, self.pose))
        while self._way:
            dx, dy = self._way[0][0] - x, self._way[0][1] - y
            gap = math.hypot(dx, dy)
            if gap > 1e-9:
                yaw = math.atan2(dy, dx)
            if gap > left:
                x, y, left = x + dx * left / gap, y + dy * left / gap, 0.0
                self._trail.append((end, Pose(x, y, yaw)))
                break
            (x, y), left = self._way.popleft(), left - gap
            self._trail.append((end - left / speed, Pose(x, y, yaw)))
        self.pose = Pose(x, y, yaw)
        self._drain(most - left)
        return start + (most - left) / speed
